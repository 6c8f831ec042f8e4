"""What a person looks at: plots, deck pictures, animations and reports."""
