//! The text that Octave's `save` writes unless it is told another format.

use super::matrix_market::number;
use crate::formats::read::array::variables::{self, Variable};
use crate::formats::read::array::{Array, Order};
use crate::formats::read::context::Context;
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
                let cell = array.cell(index()?, index()?)?;
                *cell = number(words.next()?)?;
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
    let mut matrices = vec![];
    let mut lists: Vec<(String, Vec<String>)> = vec![];
    for (count, (name, rest)) in text.split(NAME).skip(1).filter_map(|block| block.split_once('\n')).enumerate() {
        context.limits.check_cells(&[count])?;
        let name = name.trim();
        let block = Block(rest);
        if block.kind() == "cell" {
            lists.push((name.to_owned(), vec![]));
        } else if name != "<cell-element>" {
            matrices.extend(block.shape().map(|shape| Variable { name: name.to_owned(), shape, content: block }));
        } else if let Some((_, list)) = lists.last_mut().filter(|_| block.kind().ends_with("string")) {
            list.push(block.body().next().unwrap_or_default().to_owned());
        }
    }
    let Variable { name, shape, content } = variables::choose(&matrices, context)?.ok_or_else(matlab::no_matrix)?;
    let order = if content.field("ndims").is_some() { Order::ColumnMajor } else { Order::RowMajor };
    let mut array = Array::zeros(shape, order, context)?;
    content
        .fill(&mut array)
        .ok_or_else(|| ReadError::damaged("Octave", format!("the values of {} do not fit its size", quote(name))))?;
    variables::attach_names(&mut array, lists, context);
    Ok(array)
}
