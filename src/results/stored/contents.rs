//! What a stored fit holds, for the job's record.

use serde::{Deserialize, Serialize};

/// The names of a fit's matrices.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(from = "Recorded")]
pub struct Contents(Vec<String>);

#[derive(Deserialize)]
#[serde(untagged)]
enum Recorded {
    Names(Vec<String>),
    /// As release 0.1.0 wrote it, where every fit had its edges, offsets and history too.
    Signals {
        denoised: bool,
        latent: bool,
        uncertainty: bool,
    },
}

impl Contents {
    pub fn has(&self, name: &str) -> bool {
        self.0.iter().any(|known| known == name)
    }
}

impl FromIterator<String> for Contents {
    fn from_iter<T: IntoIterator<Item = String>>(names: T) -> Self {
        Self(names.into_iter().collect())
    }
}

impl From<Recorded> for Contents {
    fn from(recorded: Recorded) -> Self {
        match recorded {
            Recorded::Names(names) => Self(names),
            Recorded::Signals { denoised, latent, uncertainty } => {
                let signals = [("denoised", denoised), ("latent", latent), ("uncertainty", uncertainty)];
                let signals = signals.into_iter().filter_map(|(name, is_there)| is_there.then_some(name));
                ["edges", "offsets", "history"].into_iter().chain(signals).map(String::from).collect()
            }
        }
    }
}
