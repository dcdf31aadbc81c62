//! The routes of results.
