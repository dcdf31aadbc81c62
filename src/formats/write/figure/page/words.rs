//! Shortens and wraps text between its words.

use std::borrow::Cow;

use super::font::text_width;

/// Enough for nearly every species.
const MAX_CHARACTERS: usize = 48;

/// A name that is short enough for a figure.
pub fn shorten(name: &str) -> Cow<'_, str> {
    shorten_to(name, MAX_CHARACTERS)
}

/// Leaves out words from the middle, since lineages and accession numbers tend to differ at their ends. Only a word that
/// is too long by itself is cut.
pub fn shorten_to(text: &str, most: usize) -> Cow<'_, str> {
    if text.chars().nth(most).is_none() {
        return text.into();
    }
    let characters: Vec<char> = text.chars().collect();
    let head_end = (1..=most / 3).rfind(|&end| ends_word(characters[end]) && !ends_word(characters[end - 1]));
    let earliest = characters.len() + 1 + head_end.unwrap_or(0) - most;
    let starts_word = |&start: &usize| ends_word(characters[start - 1]) && !ends_word(characters[start]);
    let (head_end, tail_start) = match (head_end, (earliest..characters.len()).find(starts_word)) {
        (None, None) => (most / 3, earliest + most / 3),
        (head_end, tail_start) => (head_end.unwrap_or(0), tail_start.unwrap_or(earliest)),
    };
    characters[..head_end].iter().chain(&['…']).chain(&characters[tail_start..]).collect::<String>().into()
}

fn ends_word(character: char) -> bool {
    character.is_whitespace() || "_;|/,:.-".contains(character)
}

/// Lines of at most this width. They end at spaces, or in a word that is too wide at its punctuation, or else anywhere.
pub fn wrap(text: &str, font: f64, width: f64) -> Vec<String> {
    let is_wide = |piece: &str| text_width(piece.trim_end(), font) > width;
    let pieces = text
        .split_inclusive(char::is_whitespace)
        .flat_map(|word| if is_wide(word) { word.split_inclusive(ends_word).collect() } else { vec![word] })
        .flat_map(|part| if is_wide(part) { part.split_inclusive(|_| true).collect() } else { vec![part] });
    let mut lines: Vec<String> = Vec::new();
    for piece in pieces {
        match lines.last_mut() {
            Some(line) if !is_wide(&format!("{line}{piece}")) => *line += piece,
            _ => lines.push(piece.to_owned()),
        }
    }
    lines.iter().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng, rngs::StdRng};

    use super::*;

    #[test]
    fn words_stay_whole() {
        for seed in 0..200 {
            let mut rng = StdRng::seed_from_u64(seed);
            let between = [" ", ";", "__"][seed as usize % 3];
            let words: Vec<String> = (0..12).map(|k| format!("<{}{k}>", "é".repeat(rng.random_range(0..18)))).collect();
            let text = words.join(between);
            let is_whole =
                |part: &str| part.split(between).all(|word| word.is_empty() || words.iter().any(|own| own == word));
            let short = shorten(&text);
            assert!(short.chars().count() <= MAX_CHARACTERS && short.split('…').all(is_whole), "{short}");
            assert!(short.ends_with(&words[11]), "{short}");

            let lines = wrap(&text, 12.0, 200.0);
            assert!(lines.iter().all(|line| text_width(line, 12.0) <= 200.0), "{lines:?}");
            assert!(lines.iter().all(|line| is_whole(line.trim_matches('_'))), "{lines:?}");
            assert_eq!(lines.join(if between == " " { " " } else { "" }), text);
        }
    }

    #[test]
    fn a_text_with_no_words_keeps_both_ends() {
        let hash = format!("a{}z", "0".repeat(62));
        assert_eq!(shorten_to(&hash, 9), "a00…0000z");
        assert_eq!(wrap(&hash, 12.0, 100.0).concat(), hash);
    }
}
