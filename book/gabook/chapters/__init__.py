"""What is particular to each chapter. The index of chapters is `gabook.contents`."""
