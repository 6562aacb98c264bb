"""What is asked of a posterior: diagnostics, advice, rival models and named candidates."""
