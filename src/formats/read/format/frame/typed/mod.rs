//! A data frame with what its file declares of each column, and what that means for the table.

pub mod dates;
mod no_answer;

use std::collections::HashMap;

use crate::formats::read::array::Array;
use crate::formats::read::context::Context;
use crate::formats::read::error::{Result, quote_all};
use crate::formats::read::rows::{self, Declared, Grid, Kind, Rows, Stored};

/// What a file declares of a column, beyond its cells.
pub enum Meaning {
    Plain,
    /// It names the rows.
    Index,
    /// Categories in no order.
    Factor,
    /// Categories, with their levels from the lowest.
    Ordered(Vec<Stored>),
    /// Codes, with their words.
    Labelled(Vec<(f64, String)>),
    /// Numbers that are no observations, such as the cases' weights.
    Annotation,
}

/// `header` and `meanings` have one item for each column of `grid`.
pub struct TypedFrame {
    pub grid: Grid,
    pub header: Vec<String>,
    pub meanings: Vec<Meaning>,
}

impl TypedFrame {
    pub fn read(mut self, context: &mut Context) -> Result<Array> {
        if context.is_data() {
            self.declare_mixed_strings(context);
            self.number_ratings(context)?;
        }
        no_answer::make_missing(&mut self, context);
        // An index of several levels is left to be read as a long table.
        let has_named_index = self.count(|meaning| matches!(meaning, Meaning::Index)) == 1
            && matches!(self.meanings[0], Meaning::Index)
            && !self.header[0].is_empty();
        let Self { mut grid, header, meanings } = self;
        let mut factors = vec![];
        for (column, meaning) in meanings.into_iter().enumerate() {
            match meaning {
                Meaning::Plain | Meaning::Index => {}
                Meaning::Factor | Meaning::Ordered(_) => factors.push(column),
                Meaning::Labelled(labels) => grid.declare(column, Declared::Labelled(labels)),
                Meaning::Annotation => grid.declare(column, Declared::Annotation),
            }
        }
        grid.declare_factors(&factors, context);
        let read = if has_named_index { rows::read_indexed_frame } else { rows::read_frame };
        read(&grid, header, context)
    }

    /// Takes the order from the factors if all their levels are yes and no, which are then read as 1 and 0.
    pub fn unorder_answers(&mut self) {
        let is_word = |&level: &Stored| self.grid.cell(level).kind(&[]) == Kind::Text;
        if self.count(|meaning| matches!(meaning, Meaning::Ordered(levels) if levels.iter().any(is_word))) == 0 {
            let ordered = self.meanings.iter_mut().filter(|meaning| matches!(meaning, Meaning::Ordered(_)));
            ordered.for_each(|meaning| *meaning = Meaning::Factor);
        }
    }

    pub fn down(&self, column: usize) -> impl Iterator<Item = Stored> {
        (0..self.grid.count()).map(move |row| self.grid.get(row, column))
    }

    fn count(&self, is_wanted: impl Fn(&Meaning) -> bool) -> usize {
        self.meanings.iter().filter(|meaning| is_wanted(meaning)).count()
    }

    /// Beside columns of numbers, strings such as `1`, `2` and `K` are categories, and not numbers with a mistake.
    fn declare_mixed_strings(&mut self, context: &Context) {
        let missing = context.options.missing_values.as_deref().unwrap_or_default();
        let is_typed_number = |cell| matches!(cell, Stored::Number(value) if !value.is_nan());
        let own = (0..self.header.len()).filter(|&column| !matches!(self.meanings[column], Meaning::Index));
        let (numeric, mut mixed): (Vec<_>, Vec<_>) = own.partition(|&column| self.down(column).any(is_typed_number));
        mixed.retain(|&column| {
            let kinds = || self.down(column).map(|cell| self.grid.cell(cell).kind(missing));
            matches!(self.meanings[column], Meaning::Plain)
                && !context.keeps(&self.header[column])
                && kinds().any(|kind| matches!(kind, Kind::Text | Kind::Letter(_)))
                && kinds().any(|kind| matches!(kind, Kind::Number(_)))
        });
        if mixed.len() < numeric.len() {
            mixed.into_iter().for_each(|column| self.meanings[column] = Meaning::Factor);
        }
    }

    /// Where most columns are ordered words, they are ratings, and each level stands for its place from 1.
    fn number_ratings(&mut self, context: &mut Context) -> Result<()> {
        let is_word = |&level: &Stored| self.grid.cell(level).text().is_some_and(|text| text.parse::<f64>().is_err());
        let is_rating =
            |&column: &usize| matches!(&self.meanings[column], Meaning::Ordered(levels) if levels.iter().any(is_word));
        let ratings: Vec<_> = (0..self.header.len()).filter(is_rating).collect();
        if ratings.len() * 2 <= self.count(|meaning| !matches!(meaning, Meaning::Index)) {
            return Ok(());
        }
        self.warn_of_ratings(&ratings, context);
        for column in ratings {
            let Meaning::Ordered(levels) = &self.meanings[column] else { continue };
            let mut codes = HashMap::new();
            let mut labels = vec![];
            for (&level, code) in levels.iter().zip(1..) {
                let Stored::Text(text) = level else { continue };
                codes.insert(text, f64::from(code));
                labels.push((f64::from(code), context.string(&self.grid.cell(level).name())?));
            }
            for row in 0..self.grid.count() {
                if let Stored::Text(text) = self.grid.get(row, column)
                    && let Some(&code) = codes.get(&text)
                {
                    self.grid.set(row, column, Stored::Number(code));
                }
            }
            self.meanings[column] = Meaning::Labelled(labels);
        }
        Ok(())
    }

    /// Levels that were given no order are in that of the alphabet, so the message shows one column's.
    fn warn_of_ratings(&self, ratings: &[usize], context: &mut Context) {
        let Meaning::Ordered(levels) = &self.meanings[ratings[0]] else { return };
        let message = format!(
            "Ordered factors were read as the numbers of their levels, from 1: {}. The first has the levels {}.",
            quote_all(ratings.iter().map(|&column| &self.header[column])),
            quote_all(levels.iter().map(|&level| self.grid.cell(level).name()))
        );
        context.warn("levels_as_numbers", message);
    }
}
