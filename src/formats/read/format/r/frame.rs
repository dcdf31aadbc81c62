//! R's data frames, Bioconductor's, and matrices of text.

use super::object::{Numbers, Object, Value};
use crate::formats::read::array::Array;
use crate::formats::read::context::Context;
use crate::formats::read::error::{Result, quote_all};
use crate::formats::read::rows::{self, Declared, Grid, Stored};

pub struct Frame<'o, 'a> {
    pub rows: usize,
    /// Unless R only counts the rows.
    pub names: Option<&'o Object<'a>>,
    pub columns: Vec<FrameColumn<'o, 'a>>,
    /// The columns that are not vectors, such as a matrix of counts.
    pub others: Vec<(String, &'o Object<'a>)>,
}

pub struct FrameColumn<'o, 'a> {
    name: String,
    vector: &'o Object<'a>,
    /// Where the column starts in the vector.
    start: usize,
}

impl<'o, 'a> Frame<'o, 'a> {
    pub fn of(object: &'o Object<'a>) -> Option<Self> {
        if let (Some(strings), Some(&[rows, width])) = (object.strings(), object.dimensions().as_deref()) {
            let names = |axis: usize| object.dimnames()?.items().get(axis).filter(|names| names.strings().is_some());
            let headings = names(1).and_then(Object::names).unwrap_or_default();
            let column = |j: usize| FrameColumn {
                name: headings.get(j).cloned().unwrap_or_default(),
                vector: object,
                start: j * rows,
            };
            let is_whole = rows > 0 && rows.checked_mul(width) == Some(strings.len());
            return is_whole.then(|| Self {
                rows,
                names: names(0),
                columns: (0..width).map(column).collect(),
                others: vec![],
            });
        }
        let (list, rows, names) = match (object.attribute("listData"), object.attribute("row.names")) {
            (Some(list), _) => {
                (list, object.attribute("nrows")?.numbers()?.get(0) as usize, object.attribute("rownames"))
            }
            // `c(NA, -n)` stands for 1 to n.
            (None, Some(names)) => {
                match names.numbers().filter(|numbers| numbers.len() == 2 && numbers.get(0).is_nan()) {
                    Some(short) => (object, short.get(1).abs() as usize, None),
                    None => (object, names.len(), Some(names)),
                }
            }
            (None, None) => return None,
        };
        let is_vector =
            |vector: &Object| vector.len() == rows && matches!(vector.value, Value::Numbers(_) | Value::Strings(_));
        let (vectors, others): (Vec<_>, Vec<_>) = list.members().partition(|(_, vector)| is_vector(vector));
        let columns = vectors.into_iter().map(|(name, vector)| FrameColumn { name, vector, start: 0 }).collect();
        Some(Self { rows, names: names.filter(|names| names.len() == rows), columns, others })
    }

    /// The number of columns of plain numbers.
    pub fn numeric(&self) -> usize {
        self.columns.iter().filter(|column| column.vector.numbers().is_some() && !column.vector.is("factor")).count()
    }

    pub fn read(&self, context: &mut Context) -> Result<Array> {
        if !self.others.is_empty() {
            let names = quote_all(self.others.iter().map(|(name, _)| name));
            context.warn("columns_left_out", format!("Columns that hold lists or matrices were left out: {names}."));
        }
        let index = self.names.map(|vector| FrameColumn { name: String::new(), vector, start: 0 });
        let columns: Vec<_> = index.iter().chain(&self.columns).collect();
        let ordered: Vec<_> =
            columns.iter().filter(|column| column.vector.is("ordered") && column.has_words()).collect();
        let are_ratings = context.is_data() && ordered.len() * 2 > self.columns.len();
        if are_ratings {
            let names = quote_all(ordered.iter().map(|column| &column.name));
            context.warn(
                "levels_as_numbers",
                format!("Ordered factors were read as the numbers of their levels, from 1: {names}."),
            );
        }
        let mut grid = Grid::new(self.rows, columns.len(), context)?;
        let mut factors = vec![];
        for (place, column) in columns.iter().enumerate() {
            let as_codes = are_ratings && column.vector.is("ordered") && column.has_words();
            column.fill(&mut grid, place, self.rows, as_codes, context)?;
            if as_codes {
                let labels = column
                    .levels()
                    .iter()
                    .zip(1..)
                    .map(|(level, code)| (f64::from(code), level.clone().unwrap_or_default()));
                grid.declare(place, Declared::Labelled(labels.collect()));
            } else if column.vector.is("factor") {
                factors.push(place);
            }
        }
        grid.declare_factors(&factors, context);
        rows::read_frame(&grid, columns.iter().map(|column| column.name.clone()).collect(), context)
    }
}

impl FrameColumn<'_, '_> {
    fn levels(&self) -> &[Option<String>] {
        self.vector.attribute("levels").and_then(Object::strings).unwrap_or_default()
    }

    fn has_words(&self) -> bool {
        self.levels().iter().flatten().any(|level| level.parse::<f64>().is_err())
    }

    fn fill(&self, grid: &mut Grid, place: usize, rows: usize, as_codes: bool, context: &mut Context) -> Result<()> {
        let vector = self.vector;
        let class = ["factor", "Date", "POSIXct", "integer64"].into_iter().find(|class| vector.is(class) && !as_codes);
        let levels = self.levels();
        for row in 0..rows {
            let mut text = |text: Option<&Option<String>>| match text {
                Some(Some(text)) => grid.shared_text(text, context),
                _ => Ok(Stored::Number(f64::NAN)),
            };
            let cell = match (vector.numbers(), class) {
                (None, _) => text(vector.strings().and_then(|strings| strings.get(self.start + row)))?,
                (Some(codes), Some("factor")) => text(levels.get((codes.get(row) as usize).wrapping_sub(1)))?,
                (Some(days), Some("Date")) => grid.timestamp(days.get(row) * 86_400.0, context)?,
                (Some(seconds), Some("POSIXct")) => grid.timestamp(seconds.get(row), context)?,
                // bit64 keeps whole numbers in the bits of a real one, and its least for `NA`.
                (Some(bits), Some(_)) => match bits.get(row).to_bits().cast_signed() {
                    i64::MIN => Stored::Number(f64::NAN),
                    whole if whole.unsigned_abs() > 1 << 53 => grid.shared_text(&whole.to_string(), context)?,
                    whole => Stored::Number(whole as f64),
                },
                (Some(answers @ Numbers::Logical(_)), None) if !answers.get(row).is_nan() => {
                    Stored::Answer(answers.get(row) != 0.0)
                }
                (Some(numbers), None) => Stored::Number(numbers.get(row)),
            };
            grid.set(row, place, cell);
        }
        Ok(())
    }
}
