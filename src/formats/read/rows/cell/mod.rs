//! One field of a table, before it is known to be a name or a value.

pub mod number;
pub mod tally;

use std::borrow::Cow;

/// A field as its file holds it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cell<'a> {
    /// A number in a format that has types. NaN is a missing value.
    Number(f64),
    /// A string in a format that has types.
    Text(&'a str),
    /// Delimited text without quotes.
    Bare(&'a str),
    /// What stands between quotes, and the way that a quote is written there.
    Quoted(&'a str, Escape),
}

/// How a quote is written inside quotes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Escape {
    /// `""`
    Doubled,
    /// `\"`, as R's `write.table` has it.
    Backslash,
    /// `''`, between single quotes.
    DoubledSingle,
}

/// What a field could stand for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Blank,
    Missing,
    Number(f64),
    /// `yes`, `FALSE` and the like.
    Word(bool),
    /// `Y`, `N`, `T` or `F`, which are answers only among other answers.
    Letter(bool),
    Text,
}

/// Spellings of a missing value that can mean nothing else.
const MISSING: [&str; 12] =
    ["na", "n/a", "nan", "-nan", "null", "none", "#n/a", "#na", "<na>", "\\n", "missing", "nat"];
/// Spellings that are taken as missing, with a warning: a dash may also stand for none seen.
const DOUBTFUL: [&str; 22] = [
    ".", "?", "-", "--", "---", "–", "—", "n.a.", "n.a", "nd", "n.d.", "n/d", "nil", "k.a.", "#nv", "#div/0!",
    "#value!", "#ref!", "#num!", "#name?", "#null!", "unknown",
];
const YES: [&str; 12] =
    ["true", "yes", "present", "wahr", "vrai", "verdadero", "vero", "waar", "ja", "oui", "sí", "si"];
const NO: [&str; 10] = ["false", "no", "absent", "falsch", "faux", "falso", "onwaar", "nein", "non", "nee"];

fn among(words: &[&str], text: &str) -> bool {
    words.iter().any(|word| word.eq_ignore_ascii_case(text))
}

pub fn is_doubtful(text: &str) -> bool {
    among(&DOUBTFUL, text)
}

impl Kind {
    /// The kind of a text that is not a number.
    pub fn of_word(text: &str, missing: &[String]) -> Self {
        match text {
            "" => Self::Blank,
            _ if missing.iter().any(|code| code.trim() == text) => Self::Missing,
            "T" | "t" | "Y" | "y" => Self::Letter(true),
            "F" | "f" | "N" | "n" => Self::Letter(false),
            _ if among(&YES, text) => Self::Word(true),
            _ if among(&NO, text) => Self::Word(false),
            _ if among(&MISSING, text) || is_doubtful(text) => Self::Missing,
            _ => Self::Text,
        }
    }

    pub fn is_value(self) -> bool {
        matches!(self, Self::Number(_) | Self::Word(_) | Self::Letter(_))
    }
}

impl<'a> Cell<'a> {
    pub const BLANK: Self = Self::Bare("");

    /// The text without the space around it, or `None` for a typed number.
    pub fn text(self) -> Option<&'a str> {
        let (Self::Text(text) | Self::Bare(text) | Self::Quoted(text, _)) = self else { return None };
        let text = text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\0' | '\u{feff}' | '\u{200b}'));
        // `="007"` is how exports keep Excel from changing a field.
        let guarded = text.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
        Some(guarded.filter(|inner| matches!(self, Self::Bare(_)) && !inner.contains('"')).unwrap_or(text))
    }

    pub fn is_blank(self) -> bool {
        self.text() == Some("")
    }

    /// Whether the file marks the field as a string.
    pub fn is_string(self) -> bool {
        matches!(self, Self::Text(_) | Self::Quoted(..))
    }

    /// The field as a name. One that looks like a number keeps its spelling.
    pub fn name(self) -> Cow<'a, str> {
        let text = self.text().unwrap_or_default();
        match self {
            Self::Number(value) if value.is_nan() => "".into(),
            Self::Number(value) => value.to_string().into(),
            Self::Quoted(_, Escape::Doubled) if text.contains('"') => text.replace("\"\"", "\"").into(),
            Self::Quoted(_, Escape::Backslash) if text.contains('"') => text.replace("\\\"", "\"").into(),
            Self::Quoted(_, Escape::DoubledSingle) => text.replace("''", "'").into(),
            _ => text.into(),
        }
    }

    /// What the field is under either decimal mark. `missing` is the user's own spellings.
    pub fn kind(self, missing: &[String]) -> Kind {
        match (self, self.text()) {
            (Self::Number(value), _) if !value.is_nan() => Kind::Number(value),
            (_, None) => Kind::Missing,
            (_, Some(text)) => number::either(text).map_or_else(|| Kind::of_word(text, missing), Kind::Number),
        }
    }
}
