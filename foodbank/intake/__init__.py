"""Files in, validated frames out."""
