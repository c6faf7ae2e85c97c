//! The lines of a display: aligned at their signs, with their reasons in a column.

use super::pointing::Pointing;
use super::wrap::{COLUMNS, columns, latex_width, prose_lines, term_lines};
use crate::kernel::Sign;
use crate::syntax::{Notation, latex, visible};
use serde::{Serialize, Serializer};

/// A wider left side stands on a line of its own.
const WIDEST_LEFT: usize = 32;
/// Notes line up after the terms that are no wider than this.
const NOTE_COLUMN: usize = 82;

/// In letters of mathematics: the text of an A4 page at 10 points, and the most for a left side and for a note beside a term.
const LATEX_LINE: usize = 73;
const LATEX_LEFT: usize = 29;
const LATEX_NOTE: usize = 14;
/// TeX holds a whole display in its memory.
const LATEX_ROWS: usize = 100;

/// One line of a display. The terms are in the document's notation, and the note is plain text.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Row {
    /// The number of an equation.
    pub tag: String,
    pub left: String,
    pub sign: Option<Sign>,
    pub right: String,
    pub note: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pointing: Option<Box<Pointing>>,
    /// On the first line of a lemma, the sign and the right side of its statement.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub conclusion: Option<(Sign, String)>,
}

impl Serialize for Sign {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.serialize_str(sign_symbol(*self, Notation::Text))
    }
}

impl Row {
    pub fn term(term: String) -> Row {
        Row { right: term, ..Row::default() }
    }

    /// A link of a chain.
    pub fn step(sign: Sign, term: String, note: String) -> Row {
        Row::equation(String::new(), sign, term).noted(note)
    }

    pub fn equation(left: String, sign: Sign, right: String) -> Row {
        Row { left, sign: Some(sign), right, ..Row::default() }
    }

    pub fn noted(self, note: impl Into<String>) -> Row {
        Row { note: visible(&note.into()).into(), ..self }
    }
}

pub(crate) fn sign_symbol(sign: Sign, notation: Notation) -> &'static str {
    match sign {
        Sign::Equal => "=",
        Sign::Silently => notation.pick("≈", "\\approx"),
        Sign::Below | Sign::Refines => notation.pick("≤", "\\leq"),
    }
}

/// Each line, with the note that ends it. Unless they `wrap`, a row is one line.
pub(super) fn text_lines(rows: &[Row], wrap: bool) -> Vec<(String, String)> {
    let pad = |text: &str, width: usize| format!("{text}{}", " ".repeat(width.saturating_sub(columns(text))));
    let tags = rows.iter().map(|row| columns(&row.tag)).max().filter(|&width| width > 0).map_or(0, |width| width + 1);
    let widest =
        |most: usize| rows.iter().map(|row| columns(&row.left)).filter(|&width| width <= most).max().unwrap_or(0);
    let usual = widest(WIDEST_LEFT);
    let crowded =
        rows.iter().filter(|row| tags + usual + columns(&row.right) + columns(&row.note) + 8 > COLUMNS).count();
    let lefts = if wrap && 3 * crowded > rows.len() + 2 { widest(WIDEST_LEFT / 4) } else { usual };
    let (is_signed, room) =
        (rows.iter().any(|row| row.sign.is_some()), |used: usize| if wrap { COLUMNS - used } else { usize::MAX });
    let (margin, mut lines) = (2 + tags + lefts + usize::from(lefts > 0), Vec::new());
    let split = |text: &str, used: usize| {
        if wrap { term_lines(text, room(used), &columns) } else { vec![text.into()] }
    };
    for row in rows {
        let mut start = format!("  {}", pad(&row.tag, tags));
        if wrap && columns(&row.left) > lefts {
            for line in split(&row.left, 2 + tags) {
                lines.push((format!("{}{line}", std::mem::replace(&mut start, " ".repeat(2 + tags))), ""));
            }
        } else if !row.left.is_empty() {
            start += &format!("{} ", row.left);
        }
        let sign = row.sign.map_or(" ", |sign| sign_symbol(sign, Notation::Text));
        start = pad(&start, margin) + &if is_signed { format!("{sign} ") } else { String::new() };
        for line in split(&row.right, margin + 2) {
            lines.push((format!("{}{line}", std::mem::replace(&mut start, " ".repeat(margin + 2))), ""));
        }
        lines.last_mut().into_iter().for_each(|line| line.1 = &row.note);
    }
    let fits = |width: usize, note: &str| !wrap || width + 3 + columns(note) <= COLUMNS;
    let noted = lines.iter().filter(|(line, note)| !note.is_empty() && fits(columns(line), note));
    let column = noted.map(|(line, _)| columns(line)).filter(|&width| width <= NOTE_COLUMN).max().unwrap_or(margin + 3);
    let place = |(line, note): (String, &str)| match [column.max(columns(&line)), columns(&line)]
        .into_iter()
        .find(|&width| fits(width, note))
    {
        _ if note.is_empty() => vec![(line, String::new())],
        Some(width) => vec![(pad(&line, width + 3), note.into())],
        None => {
            let indent = if fits(column, note) { column + 3 } else { margin + 6 };
            let below = prose_lines(note, COLUMNS - indent).into_iter().map(|part| (" ".repeat(indent), part));
            std::iter::once((line, String::new())).chain(below).collect()
        }
    };
    lines.into_iter().flat_map(place).collect()
}

/// Displays that fit the page and may break across pages. Our brackets do not stretch, so a term can break anywhere.
pub(super) fn latex_display(rows: &[Row]) -> String {
    let tagged = |row: &Row| {
        if row.tag.is_empty() { row.left.clone() } else { format!("\\text{{{}}}\\quad {}", row.tag, row.left) }
    };
    let lefts = rows
        .iter()
        .map(|row| latex_width(&tagged(row)))
        .filter(|&width| width <= LATEX_LEFT)
        .max()
        .unwrap_or(0)
        .max(rows.iter().map(|row| row.tag.len() + 1).max().unwrap_or(0));
    let notes = rows.iter().map(|row| columns(&row.note)).filter(|&width| width <= LATEX_NOTE).max().unwrap_or(0);
    let (room, mut lines) = (LATEX_LINE.saturating_sub(lefts + notes + 6).max(20), Vec::new());
    for row in rows {
        let mut start = tagged(row);
        if latex_width(&start) > lefts {
            start = tagged(&Row { tag: row.tag.clone(), ..Row::default() });
            lines.extend(
                term_lines(&row.left, room, &latex_width)
                    .into_iter()
                    .map(|line| format!("{}&\\,{{}}{line}", std::mem::take(&mut start))),
            );
        }
        start +=
            &format!("&{} ", row.sign.map_or("\\mathrel{\\phantom{=}}", |sign| sign_symbol(sign, Notation::Latex)));
        lines.extend(
            term_lines(&row.right, room, &latex_width)
                .into_iter()
                .map(|line| std::mem::replace(&mut start, "&\\quad {}".into()) + &line),
        );
        match lines.last_mut() {
            _ if row.note.is_empty() => {}
            Some(last) if columns(&row.note) <= notes => *last += &format!(" && \\text{{{}}}", latex::text(&row.note)),
            _ => lines.extend(
                prose_lines(&row.note, room).iter().map(|part| format!("&\\qquad\\text{{{}}}", latex::text(part))),
            ),
        }
    }
    let display = |lines: &[String]| {
        format!("{{\\allowdisplaybreaks\\begin{{align*}}\n  {}\n\\end{{align*}}}}%\n", lines.join(" \\\\\n  "))
    };
    lines.chunks(LATEX_ROWS).map(display).collect()
}
