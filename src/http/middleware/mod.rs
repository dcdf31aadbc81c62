//! What every request passes through: who may call, and what is logged and counted.

pub(super) mod guard;
pub(super) mod keys;
pub(super) mod telemetry;
