//! R's `.rds` and `.RData`: matrices, data frames, and the classes that are built of them.

mod classes;
mod column;
mod frame;
mod matrix;
mod object;
mod parse;

use std::collections::HashMap;

use crate::formats::read::array::variables::{Variable, Workspace};
use crate::formats::read::array::{Array, Orientation, columns};
use crate::formats::read::context::{Context, Purpose, STRING_BYTES};
use crate::formats::read::error::{ReadError, Result, quote, quote_all};
use crate::formats::read::{ErrorKind, ReadOptions, are_positions};
use classes::Assay;
use frame::Frame;
use object::{Object, Value};

/// No more objects than this are looked at.
const MOST_OBJECTS: usize = 1000;

/// The serialized object in a file, and whether it is a workspace.
fn contents(bytes: &[u8]) -> Option<(&[u8], bool)> {
    let (object, is_workspace) = match bytes {
        [b'R', b'D', b'X' | b'B', b'2' | b'3', b'\n', rest @ ..] => (rest, true),
        _ => (bytes, false),
    };
    matches!(object, [b'X', b'\n', 0, 0, 0, 2 | 3, ..] | [b'B', b'\n', 2 | 3, 0, 0, 0, ..])
        .then_some((object, is_workspace))
}

pub fn is_r(bytes: &[u8]) -> bool {
    contents(bytes).is_some()
}

enum Content<'o, 'a> {
    Matrix(Assay<'o, 'a>),
    Frame(&'o Object<'a>),
}

pub fn read(bytes: &[u8], context: &mut Context) -> Result<Array> {
    let (bytes, is_workspace) = contents(bytes).ok_or_else(ReadError::empty)?;
    context.read_as.format = if is_workspace { "rdata" } else { "rds" }.to_owned();
    let root = parse::parse(bytes, context)?;
    let mut found = Workspace::default();
    match &root.value {
        Value::Pairs(members) if is_workspace => {
            let mut visible = members.iter().filter(|(name, _)| !name.starts_with('.'));
            visible.try_for_each(|(name, object)| search(name, object, 0, &mut found, context))?;
        }
        _ => search("", &root, 0, &mut found, context)?,
    }
    pair_frames(&mut found.arrays, context);
    let mut frames = found.arrays.iter().filter(|variable| matches!(variable.content, Content::Frame(_)));
    if let (Purpose::Attributes, Some(only), None) = (context.purpose, frames.next(), frames.next()) {
        return build(only, context);
    }
    if context.options.variable.is_none() {
        keep_defaults(&mut found.arrays, context);
    }
    let array = found.read(context, &build)?.ok_or_else(|| {
        let class = root
            .attribute("class")
            .and_then(Object::text)
            .map(|class| format!(" Objects of class {} are not read.", quote(class)));
        let detail = format!(
            "The file holds no matrix or data frame of numbers.{} Save the table by itself, with `saveRDS`.",
            class.unwrap_or_default()
        );
        ReadError::invalid("no_numbers", detail)
    })?;
    context.read_as.variable.take_if(|name| name == ROOT && context.options.variable.is_none());
    Ok(array)
}

/// The name of the object of an `.rds` file, which has none of its own.
const ROOT: &str = "x";

fn search<'o, 'a>(
    path: &str,
    object: &'o Object<'a>,
    depth: usize,
    found: &mut Workspace<Content<'o, 'a>>,
    context: &mut Context,
) -> Result<()> {
    if found.len() >= MOST_OBJECTS || depth > context.limits.max_depth {
        return Ok(());
    }
    let name = if path.is_empty() { ROOT } else { path }.to_owned();
    let inner = |member: &str| if path.is_empty() { member.to_owned() } else { format!("{path}${member}") };
    let mut add_matrix = |name: String, assay: Assay<'o, 'a>| match assay.shape() {
        Some(shape) => found.arrays.push(Variable { name, shape, content: Content::Matrix(assay) }),
        None => found.unread.push(Variable {
            name,
            shape: vec![],
            content: "a matrix that is kept elsewhere. Save `as.matrix(x)`",
        }),
    };
    if let Some(assays) = classes::assays(object) {
        let is_alone = assays.len() == 1;
        assays.into_iter().take(MOST_OBJECTS).for_each(|assay| {
            add_matrix(if is_alone && !path.is_empty() { name.clone() } else { inner(&assay.name) }, assay)
        });
    } else if let Some(frame) = Frame::of(object) {
        // PLNmodels keeps its counts as one column of the data frame that describes the samples.
        let mut matrices = frame.others.iter().filter(|(_, other)| matrix::shape(other).is_some()).take(100).peekable();
        if matrices.peek().is_none() || context.purpose == Purpose::Attributes {
            found.arrays.push(Variable {
                name,
                shape: vec![frame.rows, frame.columns.len()],
                content: Content::Frame(object),
            });
            return Ok(());
        }
        matrices.for_each(|(member, matrix)| {
            let mut assay = Assay::plain(member, matrix);
            assay.frames[0] = Some(object);
            assay.orientation = Orientation::Columns("the matrix is part of a data frame, whose rows are samples");
            add_matrix(inner(member), assay);
        });
    } else if let (Some(codes), Some(levels)) = (object.numbers(), object.attribute("levels").and_then(Object::strings))
    {
        context.limits.check_cells(&[codes.len()])?;
        context.reserve(codes.len(), STRING_BYTES)?;
        let level =
            |i| levels.get((codes.get(i) as usize).wrapping_sub(1)).and_then(Option::as_deref).unwrap_or_default();
        found.lists.push((name, (0..codes.len()).map(|i| context.string(level(i))).collect::<Result<_>>()?));
    } else if matrix::shape(object).is_some() {
        add_matrix(name, Assay::plain("", object));
    } else if let Some(names) = object.names() {
        found.lists.push((name, names));
    } else if matches!(object.value, Value::Complex) {
        let shape = object.dimensions().unwrap_or(vec![1]);
        found.unread.push(Variable { name, shape, content: "complex numbers. Save `Re(x)` or `Mod(x)`" });
    } else {
        object.members().try_for_each(|(member, item)| search(&inner(&member), item, depth + 1, found, context))?;
    }
    Ok(())
}

/// A data frame with text in it, whose rows are named as a matrix's rows or columns are, describes that matrix.
fn pair_frames(variables: &mut Vec<Variable<Content>>, context: &Context) {
    let describing = |variable: &Variable<Content>| match variable.content {
        Content::Frame(object) => Frame::of(object).is_some_and(|frame| frame.numeric() < frame.columns.len()),
        Content::Matrix(_) => false,
    };
    let candidates = variables
        .iter()
        .filter(|variable| describing(variable) && Some(&variable.name) != context.options.variable.as_ref());
    let frames: Vec<_> = candidates
        .filter_map(|variable| if let Content::Frame(object) = variable.content { Some(object) } else { None })
        .take(20)
        .collect();
    let mut used = vec![];
    for variable in variables.iter_mut().filter(|_| context.is_data()) {
        let Content::Matrix(assay) = &mut variable.content else { continue };
        for (place, names) in
            assay.frames.iter_mut().zip(assay.matrix.dimnames().map(Object::items).unwrap_or_default())
        {
            let is_match = |frame: &&Object| {
                names.strings().is_some()
                    && Frame::of(frame).and_then(|frame| frame.names?.strings()) == names.strings()
            };
            if let Some(frame) = frames.iter().copied().find(is_match).filter(|_| place.is_none()) {
                *place = Some(frame);
                used.push(frame);
            }
        }
    }
    let is_used = |object: &Object| used.iter().any(|frame| std::ptr::eq(*frame, object));
    variables.retain(|variable| !matches!(variable.content, Content::Frame(object) if is_used(object)));
}

/// Leaves the tables that could be meant when none is named: an object's counts, and no table of text.
fn keep_defaults(variables: &mut Vec<Variable<Content>>, context: &mut Context) {
    let is_default = |variable: &Variable<Content>| match &variable.content {
        Content::Matrix(assay) => assay.is_default,
        Content::Frame(object) => Frame::of(object).is_some_and(|frame| frame.numeric() > 0),
    };
    if !variables.iter().any(|variable| is_default(variable) && variable.shape.len() > 1) {
        return;
    }
    let others = variables.extract_if(.., |variable| !is_default(variable));
    let assays: Vec<_> =
        others.filter(|other| matches!(other.content, Content::Matrix(_))).map(|other| other.name).collect();
    if !assays.is_empty() {
        let message = format!(
            "The object's counts, or else its first matrix, were read. For another ({}), set `variable`.",
            quote_all(&assays)
        );
        context.warn_and_suggest("variable_guessed", message, "variable", assays);
    }
}

fn build(variable: &Variable<Content>, context: &mut Context) -> Result<Array> {
    let assay = match &variable.content {
        Content::Frame(object) => return Frame::of(object).ok_or_else(ReadError::empty)?.read(context),
        Content::Matrix(assay) => assay,
    };
    let mut array = assay.read(context)?;
    array.orientation = assay.orientation;
    for axis in 0..2 {
        if array.names[axis].is_none() {
            array.names[axis] =
                assay.names[axis].and_then(Object::names).filter(|names| names.len() == array.shape[axis]);
        }
        if let Some(frame) = assay.frames[axis].and_then(Frame::of).filter(|_| context.is_data()) {
            describe(&mut array, axis, &frame, context)?;
            let others = frame.others.iter().filter(|(_, other)| !std::ptr::eq(*other, assay.matrix));
            frame::warn_of_left_out(others.map(|(name, _)| name), context);
        }
    }
    Ok(array)
}

/// Joins a data frame to an axis: by name if both have names, and else by position.
fn describe(array: &mut Array, axis: usize, frame: &Frame, context: &mut Context) -> Result<()> {
    let options = ReadOptions { row_names: Some(frame.is_named()), ..ReadOptions::default() };
    let mut table = match context.aside(Purpose::Attributes, &options, |context| frame.read(context)) {
        Ok(table) => table,
        // It has no columns.
        Err(error) if error.kind == ErrorKind::Invalid => return Ok(()),
        Err(error) => return Err(error),
    };
    let mut described = std::mem::take(&mut table.descriptions[0]);
    match (&array.names[axis], table.names[0].take().filter(|names| !are_positions(names))) {
        (Some(ours), Some(theirs)) => {
            let rows: HashMap<_, _> = theirs.iter().zip(0..).collect();
            if *ours != theirs && ours.iter().any(|name| rows.contains_key(name)) {
                described = described
                    .iter()
                    .map(|column| columns::pick(column, ours.iter().map(|name| rows.get(name).copied())))
                    .collect();
            } else if *ours != theirs && ours.len() == theirs.len() && frame.names.and_then(Object::strings).is_some() {
                let message = format!(
                    "The data frame that describes the matrix's {} was joined to them by position, since they share no name: it starts with {}, and they with {}.",
                    ["rows", "columns"][axis],
                    quote(&theirs[0]),
                    quote(&ours[0])
                );
                context.warn("joined_by_position", message);
            }
        }
        (None, theirs) => array.names[axis] = theirs.filter(|names| names.len() == array.shape[axis]),
        (Some(_), None) => {}
    }
    array.describe_axis(axis, described);
    Ok(())
}
