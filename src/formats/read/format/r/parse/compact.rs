//! Vectors that R stores in a short form (ALTREP): as the name of a class, and that class's state.

use crate::formats::read::context::{Context, STRING_BYTES};
use crate::formats::read::error::Result;
use crate::formats::read::format::r::object::{Numbers, Object, Value};

/// The vector that a state stands for: a sequence, numbers that are yet to become strings, or a vector in a wrapper.
pub fn expand<'a>(class: Object<'a>, state: Object<'a>, context: &mut Context) -> Result<Value<'a>> {
    let (Value::Symbol(class), _) = split(class) else { return Ok(Value::Other) };
    // R's arrow package stores the plain vector.
    if class.starts_with("arrow::") {
        return Ok(state.value);
    }
    Ok(match (&*class, split(state)) {
        ("compact_intseq" | "compact_realseq", (Value::Numbers(state), _)) => Value::Numbers(Numbers::Sequence {
            length: state.get(0) as usize,
            first: state.get(1),
            step: state.get(2),
            is_integer: &*class == "compact_intseq",
        }),
        ("deferred_string", (Value::Numbers(numbers), scipen)) => {
            context.spend((numbers.len() as u64).saturating_mul(STRING_BYTES as u64))?;
            context.limits.check_cells(&[numbers.len()])?;
            context.reserve(numbers.len(), 2 * STRING_BYTES)?;
            let scipen = if let Value::Numbers(scipen) = scipen { scipen.get(0) } else { 0.0 };
            let is_integer = matches!(numbers, Numbers::Integer(_) | Numbers::Sequence { is_integer: true, .. });
            let spell = |value: f64| if is_integer { value.to_string() } else { as_character(value, scipen) };
            Value::Strings(
                (0..numbers.len()).map(|i| Some(numbers.get(i)).filter(|x| !x.is_nan()).map(spell)).collect(),
            )
        }
        (class, (wrapped, _)) if class.starts_with("wrap_") => wrapped,
        _ => Value::Other,
    })
}

/// The first two items of a list, or else the value itself.
fn split(object: Object) -> (Value, Value) {
    let items = match object.value {
        Value::Pairs(members) => members.into_iter().map(|(_, item)| item).collect(),
        Value::List(items) => items,
        other => return (other, Value::Other),
    };
    let mut values = items.into_iter().map(|item| item.value);
    (values.next().unwrap_or_default(), values.next().unwrap_or_default())
}

/// A real number as R spells it: to 15 digits, and with an exponent if that saves more than `scipen` characters.
fn as_character(value: f64, scipen: f64) -> String {
    let rounded = format!("{value:.14e}");
    let Some((digits, exponent)) = rounded.split_once('e') else { return rounded.replace('i', "I") };
    let digits = digits.trim_end_matches('0').trim_end_matches('.');
    let exponent: i32 = exponent.parse().unwrap_or(0);
    let scientific = format!("{digits}e{exponent:+03}");
    let significant = digits.bytes().filter(u8::is_ascii_digit).count() as i32;
    // Adding 0 takes the sign from -0.
    let fixed = format!("{:.*}", (significant - 1 - exponent).max(0) as usize, value + 0.0);
    if fixed.len() as f64 <= scientific.len() as f64 + scipen { fixed } else { scientific }
}
