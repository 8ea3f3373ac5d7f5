"""The data: `Lifetimes`, their survival curve, and the reader of files."""
