//! A paragraph for a paper that says what was run.

mod data;
mod fitted;
mod model;
mod outcome;
mod paragraph;
mod references;
mod study;

use self::paragraph::Paragraph;
use crate::formats::write::Format;
use crate::results::declaration::{Declaration, LONG_LISTS};

pub static METHODS: Declaration = Declaration {
    name: "methods",
    title: "Methods paragraph",
    description: "A paragraph for a paper that says what was run, with references\n\n\
        It is made from the job's parameters and summary.",
    formats: &[Format::Text],
    options: &[&["fdr"]],
    also_reads: |_| vec![LONG_LISTS],
    archived: &[Format::Text],
    writer: |view, out| {
        let mut text = Paragraph::default();
        data::describe(view, &mut text);
        model::describe(view, &mut text);
        outcome::describe(view, &mut text);
        Ok(write!(out, "{text}")?)
    },
    ..Declaration::DEFAULT
};
