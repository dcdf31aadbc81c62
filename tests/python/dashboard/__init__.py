"""Uses the dashboard in a real Chromium."""
