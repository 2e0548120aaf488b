"""The Set-up view and its pages. They show what the engine says and ask it for changes; they keep nothing."""
