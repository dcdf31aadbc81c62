//! API keys. Only digests of the secrets are kept, and no message repeats one.

use sha2::{Digest, Sha256};
use subtle::ConstantTimeEq;

const ADVISED_LENGTH: usize = 16;

#[derive(Default)]
pub(crate) struct Keys(Vec<(String, [u8; 32])>);

impl Keys {
    /// Adds `name:secret` entries, separated by commas or lines. A line that starts with `#` is a comment.
    ///
    /// A name may have several secrets, so that one can be replaced without a gap.
    pub fn add(&mut self, text: &str) -> Result<(), String> {
        let lines = text.trim_start_matches('\u{feff}').lines().filter(|line| !line.trim_start().starts_with('#'));
        for (index, entry) in
            lines.flat_map(|line| line.split(',')).filter(|entry| !entry.trim().is_empty()).enumerate()
        {
            let refuse = |why: &str| Err(format!("key {} {why}", index + 1));
            let Some((name, secret)) = entry.split_once(':').map(|(name, secret)| (name.trim(), secret.trim())) else {
                return refuse("is not of the form name:secret");
            };
            if name.is_empty() || !name.chars().all(|c| c.is_alphanumeric() || "-_.@".contains(c)) {
                return refuse("needs a name of letters, digits, `-`, `_`, `.` or `@` before the colon");
            }
            if secret.is_empty() || !secret.chars().all(|c| c.is_ascii_graphic()) {
                return refuse("needs a secret of ASCII characters, with no spaces, after the colon");
            }
            if self.owner(secret).is_some_and(|owner| owner != name) {
                return refuse("has the same secret as another key");
            }
            if secret.len() < ADVISED_LENGTH {
                tracing::warn!(
                    key = name,
                    "this key is short enough to guess; `openssl rand -hex 24` makes a good one"
                );
            }
            self.0.push((name.to_owned(), Sha256::digest(secret).into()));
        }
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Compares digests of equal length, and all of them, so the time taken tells nothing about any secret.
    pub(in crate::http) fn owner(&self, secret: &str) -> Option<&str> {
        let given: [u8; 32] = Sha256::digest(secret).into();
        self.0.iter().fold(None, |found, (name, digest)| if digest.ct_eq(&given).into() { Some(name) } else { found })
    }
}
