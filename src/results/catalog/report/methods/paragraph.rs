//! Sentences, with the works that they cite.

use std::collections::BTreeSet;
use std::fmt;

use super::references::Reference;

#[derive(Default)]
pub struct Paragraph {
    sentences: Vec<String>,
    cited: BTreeSet<Reference>,
}

impl Paragraph {
    pub fn say(&mut self, sentence: impl Into<String>) {
        self.sentences.push(sentence.into());
    }

    /// Lists a work, and gives its name for the text.
    pub fn cite(&mut self, reference: Reference) -> &'static str {
        self.cited.insert(reference);
        reference.citation
    }
}

impl fmt::Display for Paragraph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}\n\nReferences", self.sentences.join(" "))?;
        self.cited.iter().try_for_each(|reference| writeln!(f, "\n{}", reference.entry))
    }
}

/// To three significant digits.
pub fn rounded(value: f64) -> String {
    let rounded: f64 = format!("{value:.2e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-5..1e7).contains(&rounded.abs()) { rounded.to_string() } else { format!("{rounded:e}") }
}
