"""What `stop` and `andon` share: the conveyor halts until a late worker has finished."""
