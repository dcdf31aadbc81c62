//! The routes that give results.
