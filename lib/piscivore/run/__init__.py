"""The command line, papermill batches and HTML reports."""
