//! R's data frames, Bioconductor's, and matrices of text.

use super::column::FrameColumn;
use super::object::{Numbers, Object, Value};
use crate::formats::read::array::Array;
use crate::formats::read::context::{Context, Purpose};
use crate::formats::read::error::{Result, quote_all};
use crate::formats::read::format::frame::typed::{Meaning, TypedFrame};
use crate::formats::read::rows::Grid;

pub struct Frame<'o, 'a> {
    pub rows: usize,
    /// Unless R only counts the rows.
    pub names: Option<&'o Object<'a>>,
    /// Whether the rows were given the names 1 to n, which R also stores as a count.
    is_numbered: bool,
    pub columns: Vec<FrameColumn<'o, 'a>>,
    /// The columns that are not vectors, such as a matrix of counts.
    pub others: Vec<(String, &'o Object<'a>)>,
}

impl<'o, 'a> Frame<'o, 'a> {
    pub fn of(object: &'o Object<'a>) -> Option<Self> {
        let object = object.attribute("data").filter(|_| object.is("AnnotatedDataFrame")).unwrap_or(object);
        if let (Some(strings), Some(&[rows, width])) = (object.strings(), object.dimensions().as_deref()) {
            let names = |axis: usize| object.dimnames()?.items().get(axis).filter(|names| names.strings().is_some());
            let headings = names(1).and_then(Object::names).unwrap_or_default();
            let column = |j: usize| FrameColumn::within(headings.get(j).cloned().unwrap_or_default(), object, j * rows);
            let is_whole = rows > 0 && rows.checked_mul(width) == Some(strings.len());
            return is_whole.then(|| Self {
                rows,
                names: names(0),
                is_numbered: false,
                columns: (0..width).map(column).collect(),
                others: vec![],
            });
        }
        let mut is_numbered = false;
        let (list, rows, names) = match (object.attribute("listData"), object.attribute("row.names")) {
            (Some(list), _) => {
                (list, object.attribute("nrows")?.numbers()?.get(0) as usize, object.attribute("rownames"))
            }
            // `c(NA, -n)` stands for no names, and `c(NA, n)` for 1 to n.
            (None, Some(names)) => {
                match names.numbers().filter(|numbers| numbers.len() == 2 && numbers.get(0).is_nan()) {
                    Some(short) => {
                        is_numbered = short.get(1) > 0.0;
                        (object, short.get(1).abs() as usize, None)
                    }
                    None => (object, names.len(), Some(names)),
                }
            }
            (None, None) => return None,
        };
        let mut columns = vec![];
        let mut others = vec![];
        for (name, member) in list.members() {
            match FrameColumn::of(&name, member, rows) {
                Some(column) => columns.push(column),
                None => others.push((name, member)),
            }
        }
        Some(Self { rows, names: names.filter(|names| names.len() == rows), is_numbered, columns, others })
    }

    /// Whether its rows have names, as a table of attributes.
    pub fn is_named(&self) -> bool {
        self.names.is_some() || self.is_numbered
    }

    /// The number of columns of plain numbers.
    pub fn numeric(&self) -> usize {
        self.columns.iter().filter(|column| column.is_numeric()).count()
    }

    pub fn read(&self, context: &mut Context) -> Result<Array> {
        warn_of_left_out(self.others.iter().map(|(name, _)| name), context);
        let numbers = Numbers::Sequence { length: self.rows, first: 1.0, step: 1.0, is_integer: true };
        let numbers = Object { value: Value::Numbers(numbers), attributes: vec![] };
        let names = self.names.or((self.is_numbered && context.purpose == Purpose::Attributes).then_some(&numbers));
        let index = names.map(|names| FrameColumn::within(String::new(), names, 0));
        let columns = || index.iter().chain(&self.columns);
        let mut grid = Grid::new(self.rows, columns().count(), context)?;
        let filled = columns().enumerate().map(|(place, column)| column.fill(&mut grid, place, context));
        let mut meanings = filled.collect::<Result<Vec<_>>>()?;
        if index.is_some() {
            meanings[0] = Meaning::Index;
        }
        TypedFrame { grid, header: columns().map(|column| column.name.clone()).collect(), meanings }.read(context)
    }
}

pub fn warn_of_left_out<'n>(columns: impl Iterator<Item = &'n String>, context: &mut Context) {
    let names = quote_all(columns);
    if !names.is_empty() {
        context.warn("columns_left_out", format!("Columns that hold lists or matrices were left out: {names}."));
    }
}
