//! AnnData's `.h5ad`, and one modality of MuData's `.h5mu`.

use super::file::{Node, values};
use crate::formats::read::array::{Array, Axes, Order, Orientation, columns};
use crate::formats::read::context::{Context, Purpose};
use crate::formats::read::error::{ReadError, Result, quote, quote_all};
use crate::solver::{Column, ColumnValues};

pub fn is_anndata(root: &Node) -> bool {
    root.has("obs") && root.has("var") && ["X", "layers", "mod", "raw"].iter().any(|name| root.has(name))
}

/// One of the file's matrices of cells x genes.
struct Matrix {
    values: Node,
    /// The group that has its `obs`.
    owner: Node,
    var: Node,
}

fn matrices(owner: &Node, context: &mut Context) -> Result<Vec<Matrix>> {
    let layers = owner.get("layers")?.map(|layers| layers.members(context)).transpose()?.unwrap_or_default();
    let var = owner.need("var")?;
    let mut found: Vec<_> = owner
        .get("X")?
        .into_iter()
        .chain(layers)
        .map(|values| Matrix { values, owner: owner.clone(), var: var.clone() })
        .collect();
    for (values, var) in [("raw/X", "raw/var"), ("raw.X", "raw.var")] {
        if let (Some(values), Some(var)) = (owner.get(values)?, owner.get(var)?) {
            found.push(Matrix { values, owner: owner.clone(), var });
        }
    }
    Ok(found)
}

pub fn read(root: &Node, context: &mut Context) -> Result<Array> {
    if context.purpose == Purpose::Attributes {
        let (names, described) = frame(&root.need("obs")?, root, context)?;
        let mut array = Array::bare(vec![names.len(), 0], Order::RowMajor, Axes::NODES_FIRST);
        array.describe_axis(0, described);
        return array.name_axis(0, names).map(|()| array);
    }
    let mut all = matrices(root, context)?;
    for modality in root.get("mod")?.map(|modalities| modalities.members(context)).transpose()?.unwrap_or_default() {
        all.extend(matrices(&modality, context)?);
    }
    let matrix = choose(&all, context)?;
    context.read_as.variable = Some(matrix.values.path.clone());
    let mut array = match super::plain::sparse_layout(&matrix.values, context)? {
        Some((shape, by_row)) => matrix.values.compressed(shape, by_row, context)?,
        None => matrix.values.dense(context)?,
    };
    for (axis, group) in [&matrix.owner.need("obs")?, &matrix.var].into_iter().enumerate() {
        let (names, described) = frame(group, &matrix.owner, context)?;
        array.name_axis(axis, names)?;
        array.describe_axis(axis, described);
    }
    array.orientation = Orientation::Columns("AnnData keeps its genes or features (`var`) there");
    let mut stored = array.values.iter().chain(array.entries.iter().flatten().map(|entry| &entry.value));
    if context.options.variable.is_none() && all.len() > 1 && stored.any(|value| value.fract().abs() > 0.0) {
        let paths = all.iter().map(|other| &other.values.path).filter(|path| **path != matrix.values.path);
        let others = quote_all(paths.clone());
        let message = format!(
            "`X` was read, and it does not hold counts. If they are in another of the file's matrices ({others}), set `variable`."
        );
        context.warn_and_suggest("variable_guessed", message, "variable", paths);
    }
    Ok(array)
}

/// `X`, or the matrix that `variable` names: by its path, as a layer, or as a modality.
fn choose<'a>(all: &'a [Matrix], context: &Context) -> Result<&'a Matrix> {
    let paths = match &context.options.variable {
        None => vec!["X".to_owned()],
        Some(name) => vec![
            name.clone(),
            format!("layers/{name}"),
            format!("{name}/X"),
            format!("mod/{name}/X"),
            format!("mod/{name}"),
        ],
    };
    let named = paths.iter().find_map(|path| all.iter().find(|matrix| matrix.values.path == *path));
    match (named, all, &context.options.variable) {
        (Some(matrix), ..) | (None, [matrix], None) => Ok(matrix),
        (None, [], _) => Err(ReadError::empty()),
        (None, _, wanted) => {
            let asked = wanted.as_ref().map(|name| format!(", and none is {}", quote(name))).unwrap_or_default();
            let known = quote_all(all.iter().map(|matrix| &matrix.values.path));
            Err(ReadError::invalid(
                "ambiguous_variable",
                format!("The file's matrices are {known}{asked}. Choose one with `variable`."),
            ))
        }
    }
}

/// The index and the columns of `obs` or `var`.
fn frame(node: &Node, owner: &Node, context: &mut Context) -> Result<(Vec<String>, Vec<Column>)> {
    let mut all = vec![];
    if node.dataset().is_some() {
        // Before anndata 0.7: records that start with the index, whose categories are in `uns`.
        context.limits.check_cells(&node.shape())?;
        for (name, field) in node.values(context)?.fields(context)? {
            let Some(column) = field.column(&name, context)? else { continue };
            all.push(decode(column, owner.get(&format!("uns/{name}_categories"))?, context)?);
        }
    } else {
        let order = node.attribute("column-order").filter(|order| values::is_text(&order.kind));
        let mut names = order.map(|order| order.strings(context)).transpose()?.unwrap_or_default();
        names.insert(0, node.text("_index", context)?);
        for (place, name) in names.iter().take(1000).enumerate() {
            let member = if place == 0 { Some(node.need(name)?) } else { node.get(name)? };
            let Some(column) = member.map(|member| column(&member, name, context)).transpose()?.flatten() else {
                continue;
            };
            all.push(decode(column, node.get(&format!("__categories/{name}"))?, context)?);
        }
    }
    if all.is_empty() {
        return Err(ReadError::damaged("AnnData", format!("{} has no index", quote(&node.path))));
    }
    Ok((columns::texts(&all.remove(0)), all))
}

/// A dataset, a categorical (`codes` and `categories`), or a nullable column (`values` and `mask`).
fn column(node: &Node, name: &str, context: &mut Context) -> Result<Option<Column>> {
    let values = node.get("codes")?.or(node.get("values")?).unwrap_or_else(|| node.clone());
    let shape = values.shape();
    if shape.len() != 1 {
        return Ok(None);
    }
    context.limits.check_cells(&shape)?;
    let Some(mut found) = values.values(context)?.column(name, context)? else { return Ok(None) };
    if let Some(mask) = node.get("mask")? {
        let mask = mask.values(context)?;
        let mask = mask.numbers()?;
        found = columns::pick(&found, (0..shape[0]).map(|row| (mask.get(row) == Some(0.0)).then_some(row)));
    }
    decode(found, node.get("categories")?, context).map(Some)
}

/// Replaces codes by their categories, if there are any. A code of -1 is missing.
fn decode(coded: Column, categories: Option<Node>, context: &mut Context) -> Result<Column> {
    let (ColumnValues::Numbers(codes), Some(categories)) = (&coded.values, categories) else { return Ok(coded) };
    let levels = categories.get("values")?.unwrap_or(categories).strings(context)?;
    let level =
        |&code: &f64| levels.get(code as usize).filter(|_| code >= 0.0).map(|level| context.string(level)).transpose();
    Ok(Column::categories(coded.name.as_str(), codes.iter().map(level).collect::<Result<_>>()?))
}
