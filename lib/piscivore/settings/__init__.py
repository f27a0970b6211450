"""What a study file may say. It computes nothing."""
