"""What a user's files mean: the evidence for each reading, and the doubts that are left."""
