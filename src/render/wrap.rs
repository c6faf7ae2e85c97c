//! Breaks long lines, where a reader expects it and a script can go on.

use unicode_width::UnicodeWidthStr;

/// The widest line of a proof.
pub(crate) const COLUMNS: usize = 100;

/// The columns that a line takes in a terminal. A statement can be megabytes long, and is nearly always ASCII.
pub(super) fn columns(line: &str) -> usize {
    if line.is_ascii() { line.len() } else { line.width() }
}

/// Splits the text of a term into lines whose `width` is at most `room`, as far as its words allow.
/// A line breaks before an operator or after a comma, as far out as it can, and else after a dot.
pub(super) fn term_lines(text: &str, room: usize, width: &dyn Fn(&str) -> usize) -> Vec<String> {
    // Each place where a line may start, with how much a reader would mind.
    let (mut breaks, mut depth, mut braces, mut is_escaped) = (Vec::new(), 0usize, 0usize, false);
    let is_latex = text.contains("\\mathbf")
        || text.contains("\\mathit")
        || text.contains("\\overline")
        || text.contains("\\text");
    for (at, letter) in text.char_indices() {
        let rest = &text[at + letter.len_utf8()..];
        match letter {
            '{' if is_latex && !is_escaped => braces += 1,
            '}' if is_latex && !is_escaped => braces = braces.saturating_sub(1),
            _ if braces > 0 => {}
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.saturating_sub(1),
            ' ' if ["+ ", "| ", "||_ ", "\\mid "].iter().any(|operator| rest.starts_with(operator)) => {
                breaks.push((at + 1, 2 * depth))
            }
            ' ' if text[..at].ends_with(',') || rest.starts_with("\\ ") || rest.starts_with("\\setminus") => {
                breaks.push((at + 1, 2 * depth + 1))
            }
            '.' => breaks.push((at + 1, 1000)),
            _ => {}
        }
        is_escaped = letter == '\\';
    }
    let (mut lines, mut start, mut next) = (Vec::new(), 0, 0);
    loop {
        let fitting = breaks[next..].iter().take_while(|&&(at, _)| width(text[start..at].trim_end()) <= room).count();
        if next == breaks.len() || next + fitting == breaks.len() && width(&text[start..]) <= room {
            lines.push(text[start..].into());
            return lines;
        }
        // A break that leaves a very short line is the last resort.
        let mind =
            |&place: &usize| breaks[place].1 + if width(&text[start..breaks[place].0]) < room / 3 { 6 } else { 0 };
        let chosen = (next..next + fitting.max(1)).rev().min_by_key(mind).expect("there is a break");
        lines.push(text[start..breaks[chosen].0].trim_end().into());
        (start, next) = (breaks[chosen].0, chosen + 1);
    }
}

/// Splits a sentence at its spaces.
pub(super) fn prose_lines(text: &str, room: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if columns(line) + columns(word) < room => line.extend([" ", word]),
            _ => lines.push(word.into()),
        }
    }
    lines
}

/// About how many letters of mathematics some LaTeX is wide. A binary operator takes the room of three.
pub(super) fn latex_width(latex: &str) -> usize {
    let (mut width, mut rest) = (0, latex);
    while let Some(letter) = rest.chars().next() {
        let command = rest.strip_prefix('\\').map(|name| {
            name.find(|letter: char| !letter.is_ascii_alphabetic()).unwrap_or(name.len()).max(1).min(name.len())
        });
        let length = command.map_or(letter.len_utf8(), |length| 1 + length);
        width += match &rest[..length] {
            "{" | "}" | " " | "$" | "\\mathit" | "\\mathbf" | "\\textit" | "\\textrm" | "\\overline" => 0,
            "+" | "\\mid" | "\\setminus" => 30,
            "." | "," | "(" | ")" | "[" | "]" | "i" | "l" | "t" | "f" | "j" | "r" => 8,
            "m" | "w" | "M" | "W" => 19,
            _ if letter.is_uppercase() => 15,
            _ => 11,
        };
        rest = &rest[length..];
    }
    width / 10
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_term_breaks_at_its_outermost_operators_and_loses_nothing() {
        assert_eq!(
            term_lines("a.(b + c + d) + e.(f | g) + h.0", 26, &str::len),
            ["a.(b + c + d) + e.(f | g)", "+ h.0"]
        );
        let long = "act.".repeat(100) + "0";
        let lines = term_lines(&long, 30, &str::len);
        assert!(lines.iter().all(|line| line.len() <= 30) && lines.concat() == long);
    }
}
