//! One column of a data frame, by its class.

use super::object::{Numbers, Object, Value};
use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result};
use crate::formats::read::format::frame::typed::Meaning;
use crate::formats::read::format::frame::typed::dates::{self, Calendar};
use crate::formats::read::rows::{Grid, Rows, Stored};

const MISSING: Stored = Stored::Number(f64::NAN);
/// The formats of SPSS's dates that haven leaves as numbers.
const SPSS_DATES: [&str; 4] = ["MOYR", "QYR", "WKYR", "YMDHMS"];
/// SPSS allows three missing values, and haven any number.
const MOST_MISSING_VALUES: usize = 100;

pub struct FrameColumn<'o, 'a> {
    pub name: String,
    vector: &'o Object<'a>,
    /// Where the column starts in the vector.
    start: usize,
    /// For Bioconductor's `Rle`, the number of rows that each item of the vector fills.
    runs: Option<Numbers<'a>>,
}

/// What the items of a vector stand for.
#[derive(Clone, Copy)]
enum Class<'o> {
    Plain,
    Factor(&'o [Option<String>]),
    Dates(Calendar),
    /// bit64 keeps whole numbers in the bits of a real one, and its least for `NA`.
    Integer64,
}

impl<'o, 'a> FrameColumn<'o, 'a> {
    pub fn within(name: String, vector: &'o Object<'a>, start: usize) -> Self {
        Self { name, vector, start, runs: None }
    }

    /// The object as a column, if it has one value for each row.
    pub fn of(name: &str, object: &'o Object<'a>, rows: usize) -> Option<Self> {
        let runs = object.attribute("lengths").filter(|_| object.is("Rle")).and_then(Object::numbers);
        let vector = if runs.is_some() { object.attribute("values")? } else { object };
        let fits = match vector.value {
            Value::Numbers(_) | Value::Strings(_) => vector.len() == runs.map_or(rows, Numbers::len),
            _ => runs.is_none() && calendar_fields(vector).is_some_and(|[years, ..]| years.len() == rows),
        };
        fits.then(|| Self { name: name.to_owned(), vector, start: 0, runs })
    }

    pub fn is_numeric(&self) -> bool {
        self.vector.numbers().is_some() && !self.vector.is("factor")
    }

    /// Fills one column of the grid.
    pub fn fill(&self, grid: &mut Grid, place: usize, context: &mut Context) -> Result<Meaning> {
        let rows = grid.count();
        if let Some(fields) = calendar_fields(self.vector) {
            for row in 0..rows {
                let [year, month, day, hour, minute, second] = fields.map(|field| field.get(row));
                let within = (((day - 1.0) * 24.0 + hour) * 60.0 + minute) * 60.0 + second;
                let cell = grid.timestamp(dates::month_start(1900.0 + year, month) + within, context)?;
                grid.set(row, place, cell);
            }
            return Ok(Meaning::Plain);
        }
        let class = self.class();
        let missing = DeclaredMissing::of(self.vector);
        let mut row = 0_usize;
        for item in 0..self.runs.map_or(rows, Numbers::len).min(rows) {
            let end = row.saturating_add(self.runs.map_or(1, |runs| runs.get(item) as usize)).min(rows);
            let cell = self.cell(self.start + item, class, &missing, grid, context)?;
            // Each use of a text counts, as it does where the file repeats it.
            let length = grid.cell(cell).text().map_or(0, str::len);
            context.spend((end - row).saturating_sub(1).saturating_mul(length) as u64)?;
            (row..end).for_each(|row| grid.set(row, place, cell));
            row = end;
        }
        if row < rows {
            return Err(ReadError::damaged("R", "the runs of an `Rle` do not fill its column"));
        }
        self.meaning(class, grid, context)
    }

    fn format(&self, attribute: &str) -> &'o str {
        self.vector.attribute(attribute).and_then(Object::text).unwrap_or_default()
    }

    fn class(&self) -> Class<'o> {
        let vector = self.vector;
        if vector.is("factor") {
            Class::Factor(vector.attribute("levels").and_then(Object::strings).unwrap_or_default())
        } else if vector.is("Date") {
            Class::Dates(Calendar::R_DATE)
        } else if vector.is("POSIXct") {
            Class::Dates(Calendar::R_TIME)
        } else if vector.is("integer64") {
            Class::Integer64
        } else if SPSS_DATES.iter().any(|format| self.format("format.spss").starts_with(format)) {
            Class::Dates(Calendar::SPSS)
        } else {
            Calendar::of_stata(self.format("format.stata").as_bytes()).map_or(Class::Plain, Class::Dates)
        }
    }

    fn cell(
        &self,
        item: usize,
        class: Class,
        missing: &DeclaredMissing,
        grid: &mut Grid,
        context: &mut Context,
    ) -> Result<Stored> {
        let Some(numbers) = self.vector.numbers() else {
            let string = self.vector.strings().and_then(|strings| strings.get(item));
            return text(string.filter(|string| !missing.texts.contains(string)), grid, context);
        };
        let value = numbers.get(item);
        match class {
            Class::Integer64 => match value.to_bits().cast_signed() {
                i64::MIN => Ok(MISSING),
                whole if whole.unsigned_abs() > 1 << 53 => grid.shared_text(&whole.to_string(), context),
                whole => Ok(Stored::Number(whole as f64)),
            },
            _ if value.is_nan() || missing.has(value) => Ok(MISSING),
            Class::Factor(levels) => text(levels.get((value as usize).wrapping_sub(1)), grid, context),
            // R prints such a date as `NA`.
            Class::Dates(_) if value.is_infinite() => Ok(MISSING),
            Class::Dates(calendar) => grid.timestamp(calendar.seconds(value), context),
            Class::Plain if matches!(numbers, Numbers::Logical(_)) => Ok(Stored::Answer(value != 0.0)),
            Class::Plain => Ok(Stored::Number(value)),
        }
    }

    fn meaning(&self, class: Class, grid: &mut Grid, context: &mut Context) -> Result<Meaning> {
        match class {
            Class::Factor(levels) if self.vector.is("ordered") => {
                levels.iter().map(|level| text(Some(level), grid, context)).collect::<Result<_>>().map(Meaning::Ordered)
            }
            Class::Factor(_) => Ok(Meaning::Factor),
            _ if dates::is_stata_period(self.format("format.stata").as_bytes()) => Ok(Meaning::Annotation),
            _ => self.labels(context),
        }
    }

    /// haven and foreign keep a variable's value labels as the names of its codes.
    fn labels(&self, context: &mut Context) -> Result<Meaning> {
        let labels = self.vector.attribute("labels").or(self.vector.attribute("value.labels"));
        let (Some(codes), Some(words)) =
            (labels.and_then(Object::numbers), labels.and_then(|labels| labels.attribute("names")?.strings()))
        else {
            return Ok(Meaning::Plain);
        };
        let named = words.iter().enumerate().filter_map(|(i, word)| Some((codes.get(i), word.as_deref()?)));
        named.map(|(code, word)| Ok((code, context.string(word)?))).collect::<Result<_>>().map(Meaning::Labelled)
    }
}

fn text(string: Option<&Option<String>>, grid: &mut Grid, context: &mut Context) -> Result<Stored> {
    string.and_then(Option::as_deref).map_or(Ok(MISSING), |text| grid.shared_text(text, context))
}

/// The fields of a `POSIXlt`, from the years to the seconds.
fn calendar_fields<'a>(object: &Object<'a>) -> Option<[Numbers<'a>; 6]> {
    let field = |name| object.is("POSIXlt").then(|| object.member(name)?.numbers())?;
    Some([field("year")?, field("mon")?, field("mday")?, field("hour")?, field("min")?, field("sec")?])
}

/// The values that SPSS declared missing, which `read_sav(user_na = TRUE)` leaves in their column.
struct DeclaredMissing<'o> {
    /// Most hold one value.
    ranges: Vec<[f64; 2]>,
    texts: &'o [Option<String>],
}

impl<'o> DeclaredMissing<'o> {
    fn of(vector: &'o Object) -> Self {
        let values = vector.attribute("na_values");
        let codes = values.and_then(Object::numbers).into_iter();
        let codes = codes.flat_map(|codes| (0..codes.len().min(MOST_MISSING_VALUES)).map(move |i| [codes.get(i); 2]));
        let range = vector.attribute("na_range").and_then(Object::numbers).map(|ends| [ends.get(0), ends.get(1)]);
        let texts = values.and_then(Object::strings).unwrap_or_default();
        Self { ranges: codes.chain(range).collect(), texts: &texts[..texts.len().min(MOST_MISSING_VALUES)] }
    }

    fn has(&self, value: f64) -> bool {
        self.ranges.iter().any(|&[low, high]| (low..=high).contains(&value))
    }
}
