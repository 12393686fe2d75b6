"""Generated from protos/nmsim/v1 by `make protos`. Do not edit."""
