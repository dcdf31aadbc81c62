//! Trials in a wide table.

use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result, quote};
use crate::formats::read::rows::survey::Survey;
use crate::formats::read::table::names::vocabulary::{self, Role};

/// A column that splits the rows into equal blocks, one a trial.
pub struct Trials {
    pub column: usize,
    pub names: Vec<String>,
}

impl Trials {
    pub fn find(survey: &Survey, context: &Context) -> Result<Option<Self>> {
        let given = context.options.trial_column.as_ref().map(|name| survey.find("trial_column", name)).transpose()?;
        let headed = || {
            survey.columns.iter().copied().take(3).find(|&c| vocabulary::role(survey.heading(c)) == Some(Role::Trial))
        };
        let Some(column) = given.or_else(headed) else { return Ok(None) };
        let all: Vec<_> = survey.names(column).collect();
        let blocks: Vec<_> = all.chunk_by(|a, b| a == b).collect();
        let distinct = blocks.iter().map(|block| &block[0]).collect::<std::collections::HashSet<_>>().len();
        let regular = distinct == blocks.len() && blocks.iter().all(|block| block.len() == blocks[0].len());
        if given.is_some() && !regular {
            let detail = format!(
                "The trials in column {} are not blocks of equal length. Sort the rows by trial, and give each trial the same rows.",
                quote(&survey.title(column))
            );
            return Err(ReadError::invalid("uneven_trials", detail));
        }
        let names = blocks.iter().map(|block| block[0].to_string()).collect();
        Ok((given.is_some() || (regular && blocks[0].len() > 1)).then_some(Self { column, names }))
    }

    /// Cuts the names of all rows down to those of one trial.
    pub fn shorten(&self, names: &mut Option<Vec<String>>, survey: &Survey) -> Result<()> {
        let Some(names) = names else { return Ok(()) };
        let length = names.len() / self.names.len();
        if let Some(i) = (length..names.len()).find(|&i| names[i] != names[i % length]) {
            let detail = format!(
                "Each trial needs the same rows in the same order, but {} is {} where the first trial has {}. Sort the rows, or leave the column {} out with `ignore_columns`.",
                survey.rows.place(survey.body[i]),
                quote(&names[i]),
                quote(&names[i % length]),
                quote(&survey.title(self.column))
            );
            return Err(ReadError::invalid("uneven_trials", detail));
        }
        names.truncate(length);
        Ok(())
    }
}
