//! What every request passes through: who may call, what is logged and counted, and how downloads are paced.

pub(super) mod guard;
pub(super) mod keys;
pub(super) mod spool;
pub(super) mod telemetry;
