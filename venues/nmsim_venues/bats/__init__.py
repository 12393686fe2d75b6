"""What BZX and EDGA add to the common exchange."""
