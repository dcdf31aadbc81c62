//! The text that Octave's `save` writes unless it is told another format.

use super::matrix_market::number;
use crate::formats::read::array::variables::{Variable, Workspace};
use crate::formats::read::array::{Array, Axes, Order};
use crate::formats::read::context::{Context, STRING_BYTES};
use crate::formats::read::error::{ReadError, Result, quote};
use crate::formats::read::format::matlab;

const NAME: &str = "# name: ";

pub fn is_octave(text: &str) -> bool {
    let mut lines = text.lines().take(3).skip_while(|line| line.starts_with("# Created by Octave"));
    lines.next().is_some_and(|line| line.starts_with(NAME))
        && lines.next().is_some_and(|line| line.starts_with("# type: "))
}

/// One variable's lines, from its type on.
#[derive(Clone, Copy)]
struct Block<'a>(&'a str);

impl<'a> Block<'a> {
    fn field(self, key: &str) -> Option<&'a str> {
        let mut fields = self.0.lines().map_while(|line| line.strip_prefix("# ")?.split_once(": "));
        fields.find(|(name, _)| *name == key).map(|(_, value)| value.trim())
    }

    fn body(self) -> impl Iterator<Item = &'a str> {
        self.0.lines().skip_while(|line| line.starts_with("# "))
    }

    fn kind(self) -> &'a str {
        self.field("type").unwrap_or_default()
    }

    fn shape(self) -> Option<Vec<usize>> {
        let kind = self.kind();
        if !kind.ends_with("matrix") || ["complex", "diagonal", "permutation"].iter().any(|word| kind.contains(word)) {
            return None;
        }
        match self.field("ndims") {
            Some(_) => self.body().next()?.split_whitespace().take(64).map(|length| length.parse().ok()).collect(),
            None => Some(vec![self.field("rows")?.parse().ok()?, self.field("columns")?.parse().ok()?]),
        }
    }

    /// Fills the array, unless the values are too few, too many or not numbers.
    fn fill(self, array: &mut Array) -> Option<()> {
        let lines = self.body().skip(usize::from(self.field("ndims").is_some()));
        let mut words = lines.flat_map(str::split_whitespace);
        if let Some(entries) = self.field("nnz") {
            for _ in 0..entries.parse::<usize>().ok()? {
                let mut index = || words.next()?.parse::<usize>().ok()?.checked_sub(1);
                let (row, column) = (index()?, index()?);
                array.add(row, column, number(words.next()?)?)?;
            }
        } else {
            for value in &mut array.values {
                *value = number(words.next()?)?;
            }
        }
        words.next().is_none().then_some(())
    }
}

pub fn read(text: &str, context: &mut Context) -> Result<Array> {
    context.read_as.format = "octave".to_owned();
    let mut workspace = Workspace::default();
    for (count, (name, rest)) in text.split(NAME).skip(1).filter_map(|block| block.split_once('\n')).enumerate() {
        context.limits.check_cells(&[count])?;
        context.reserve(4, STRING_BYTES)?;
        let name = name.trim().to_owned();
        let block = Block(rest);
        if block.kind() == "cell" {
            workspace.lists.push((name, vec![]));
        } else if name == "<cell-element>" {
            if let Some((cell, list)) = workspace.lists.last_mut() {
                if block.kind().ends_with("string") {
                    list.push(block.body().next().unwrap_or_default().to_owned());
                } else if workspace.unread.last().is_none_or(|last| last.name != *cell) {
                    workspace.unread.push(Variable { name: cell.clone(), shape: vec![], content: matlab::MIXED_CELLS });
                }
            }
        } else if let Some(shape) = block.shape() {
            workspace.arrays.push(Variable { name, shape, content: block });
        } else if block.kind().ends_with("complex matrix") {
            workspace.unread.push(Variable { name, shape: vec![], content: matlab::COMPLEX });
        }
    }
    workspace.read(context, &build)?.ok_or_else(matlab::no_matrix)
}

fn build(Variable { name, shape, content }: &Variable<Block>, context: &mut Context) -> Result<Array> {
    let mut array = match (content.field("nnz").and_then(|entries| entries.parse::<usize>().ok()), &shape[..]) {
        (Some(entries), &[rows, columns]) => {
            Array::sparse([rows, columns], entries.min(content.0.len()), Axes::choose(2, context)?, context)?
        }
        _ if content.field("ndims").is_some() => Array::zeros(shape, Order::ColumnMajor, context)?,
        _ => Array::zeros(shape, Order::RowMajor, context)?,
    };
    content
        .fill(&mut array)
        .ok_or_else(|| ReadError::damaged("Octave", format!("the values of {} do not fit its size", quote(name))))?;
    Ok(array)
}
