"""The analyses: from checked settings to tidy results."""
