//! A job's life: its record, the queue, running it and storing its results.
