//! The inside of the `llgram` binary. See `docs/architecture.md` for the map.
