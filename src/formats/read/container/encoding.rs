//! Bytes to text.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, MACINTOSH, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result, quote};

/// Decodes by the byte-order mark, the option or a guess, in that order. UTF-8 is not copied.
pub fn decode<'a>(bytes: &'a [u8], context: &mut Context) -> Result<Cow<'a, str>> {
    let given = context.options.encoding.as_deref().map(by_name).transpose()?;
    if given.is_some_and(|given| given != UTF_8)
        || unmarked_utf16(bytes).is_some()
        || std::str::from_utf8(bytes).is_err()
    {
        context.reserve(2, bytes.len())?;
    }
    if let Some(text) = utf32(bytes) {
        context.read_as.encoding = Some("utf-32".to_owned());
        return Ok(text.into());
    }
    let (marked, bytes) =
        Encoding::for_bom(bytes).map_or((None, bytes), |(found, length)| (Some(found), &bytes[length..]));
    let known = marked.or(given).or_else(|| unmarked_utf16(bytes));
    let encoding = known.unwrap_or(UTF_8);
    let decoded = if encoding == UTF_8 {
        std::str::from_utf8(bytes).ok().map(Cow::from)
    } else {
        encoding.decode_without_bom_handling_and_without_replacement(bytes)
    };
    if let Some(text) = decoded {
        context.read_as.encoding = Some(encoding.name().to_lowercase());
        return Ok(text);
    }
    if known.is_some() {
        let (text, _) = encoding.decode_without_bom_handling(bytes);
        let line = text.split('\u{fffd}').next().map_or(0, |before| before.matches('\n').count()) + 1;
        let detail =
            format!("Line {line} is not valid {}. Save the file as UTF-8, or set `encoding`.", encoding.name());
        return Err(ReadError::invalid("wrong_encoding", detail));
    }
    if let Some(text) = mend_utf8(bytes) {
        context.warn("encoding_guessed", "The text is UTF-8 but for a few bytes, which were read as windows-1252. If a name is misspelled, correct it in the file.");
        context.read_as.encoding = Some("utf-8".to_owned());
        return Ok(text.into());
    }
    let encoding = guess_legacy(bytes);
    let (text, _) = encoding.decode_without_bom_handling(bytes);
    let name = encoding.name().to_lowercase();
    let example = text.split([',', ';', '\t', '\n', '\r', '"']).find(|field| !field.is_ascii()).unwrap_or_default();
    let message =
        format!("The text is not UTF-8, and was read as {name}. If {} is misspelled, set `encoding`.", quote(example));
    context.warn("encoding_guessed", message);
    context.read_as.encoding = Some(name);
    Ok(text)
}

fn by_name(name: &str) -> Result<&'static Encoding> {
    let label = match name.trim().to_lowercase().replace('_', "-").as_str() {
        "utf-8-sig" | "utf-8-bom" => "utf-8".to_owned(),
        "latin-1" => "latin1".to_owned(),
        "mac-roman" | "macroman" => "macintosh".to_owned(),
        "cp932" => "shift_jis".to_owned(),
        other => other.to_owned(),
    };
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
        ReadError::option(format!(
            "`encoding` is {}. Give one such as `utf-8`, `windows-1252` or `shift_jis`.",
            quote(name)
        ))
    })
}

fn utf32(bytes: &[u8]) -> Option<String> {
    let (units, []) = bytes.as_chunks::<4>() else { return None };
    let unit = match units.first()? {
        [0xff, 0xfe, 0, 0] => u32::from_le_bytes,
        [0, 0, 0xfe, 0xff] => u32::from_be_bytes,
        _ => return None,
    };
    units[1..].iter().map(|&bytes| char::from_u32(unit(bytes))).collect()
}

/// In UTF-16, every second byte of digits and delimiters is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let (units, _) = bytes[..bytes.len().min(4096)].as_chunks::<2>();
    let mostly =
        |high: usize| units.iter().filter(|unit| unit[high] == 0 && unit[1 - high] != 0).count() * 2 > units.len();
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|&(high, _)| mostly(high)).map(|(_, encoding)| encoding)
}

/// UTF-8 with stray bytes, as when part of a file was edited in another program.
fn mend_utf8(bytes: &[u8]) -> Option<String> {
    let letters: usize =
        bytes.utf8_chunks().map(|chunk| chunk.valid().bytes().filter(|&byte| byte >= 0xc0).count()).sum();
    let strays: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    let parts = bytes
        .utf8_chunks()
        .flat_map(|chunk| [chunk.valid().into(), WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0]);
    (letters >= 3 * strays).then(|| parts.collect())
}

fn guess_legacy(bytes: &[u8]) -> &'static Encoding {
    // Only the names say anything about the language.
    let fields = bytes.split(|byte| b",;\t\r\n".contains(byte)).filter(|field| !field.is_ascii());
    let names: Vec<u8> = fields.flat_map(|field| field.iter().chain(b" ")).copied().take(1 << 16).collect();
    let high: Vec<_> = names.iter().filter(|byte| !byte.is_ascii()).collect();
    // Mac Roman has its accented letters where Windows has punctuation or nothing, and old Macs end lines with CR.
    let isolated = !names.windows(3).any(|run| run.iter().all(|byte| !byte.is_ascii()));
    let mac_letters = high.iter().filter(|byte| (0x80..0xa0).contains(**byte)).count() * 2 > high.len();
    let mac_only = high.iter().any(|byte| matches!(byte, 0x81 | 0x8d | 0x8f | 0x90)) || !bytes.contains(&b'\n');
    if isolated && mac_letters && mac_only {
        return MACINTOSH;
    }
    // A few accents are too little to tell a language by, and Western Europe's code page is the commonest.
    if isolated && high.len() < 4 && high.iter().all(|byte| **byte >= 0xc0 || matches!(byte, 0xa0 | 0xb0 | 0xb5)) {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&names, true);
    detector.guess(None, Utf8Detection::Deny)
}
