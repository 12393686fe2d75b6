"""What a server keeps on disk: the journal, snapshots, and the store of what is finished."""
