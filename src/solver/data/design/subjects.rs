//! Which signals come from one subject, and so are not independent.

use crate::solver::{Column, Invalid};

/// The value of `subject` that takes samples that are near copies for one subject's, unless a column has this name.
pub const NEAR_COPIES: &str = "near_copies";

#[derive(Debug)]
pub enum SubjectSource {
    /// The subject of each column of the table. `None` for one that is left out.
    Given(Vec<Option<usize>>),
    /// They are to be found in the data.
    NearCopies,
}

impl SubjectSource {
    /// The sample column that `subject` names. `None` for [`NEAR_COPIES`].
    pub fn column<'a>(samples: &'a [Column], name: &str) -> Result<Option<&'a Column>, Invalid> {
        if name == NEAR_COPIES && samples.iter().all(|column| column.name != name) {
            return Ok(None);
        }
        Column::of_samples(samples, "subject", name).map(Some)
    }

    /// `others` are the columns that serve as covariates or the group.
    pub fn new(column: Option<&Column>, kept: &[usize], others: &[&Column]) -> Result<Self, Invalid> {
        let Some(column) = column else { return Ok(Self::NearCopies) };
        let name = &column.name;
        if others.iter().any(|other| other.name == *name) {
            let detail = format!(
                "`{name}` is the `subject`, so it cannot also be the `group` or a covariate. Give it in only one of them."
            );
            return Err(Invalid::new("invalid_subject", detail).about("subject"));
        }
        Ok(Self::Given(column.levels(kept).codes))
    }
}
