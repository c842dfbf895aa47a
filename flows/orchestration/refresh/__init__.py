"""What a refresh reruns, and what it then has to tell."""
