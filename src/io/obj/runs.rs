//! Puts faces, lines and points in an order in which label statements can name them.

use std::borrow::Cow;
use std::ops::Range;

use super::LABELS;
use crate::io::Warning;
use crate::io::convert::as_label;
use crate::io::report::Report;
use crate::io::table::BLOCK_ROWS;
use crate::mesh::{Attribute, NONE, names};

/// The statements of one kind of label, each spelled once.
#[derive(Default)]
struct Statements {
    lines: Vec<Vec<u8>>,
    numbers: std::collections::HashMap<Vec<u8>, u32>,
    used: Vec<bool>,
}

/// Neighbouring items of one list that have the same labels.
pub struct Run {
    pub list: usize,
    pub items: Range<usize>,
    /// The number of each label's statement, or [`NONE`].
    labels: [u32; 4],
}

#[derive(Default)]
pub struct Runs {
    pub runs: Vec<Run>,
    statements: [Statements; 4],
}

impl Runs {
    /// Adds a list of `count` items, with its attributes for each of [`LABELS`].
    pub fn add(&mut self, report: &mut Report, list: usize, count: usize, labels: [Option<&Attribute>; 4]) {
        let mut columns: Vec<(usize, Vec<u32>, Cow<[u32]>)> = Vec::new();
        for (label, (table, rows)) in
            labels.iter().enumerate().filter_map(|(label, column)| Some((label, as_label((*column)?)?)))
        {
            let numbers = table.iter().map(|name| {
                let name = report.label(name);
                let name = if LABELS[label].1 == names::SMOOTHING { one_word(report, name) } else { name };
                self.statements[label].number(LABELS[label].0, &report.ended(name))
            });
            columns.push((label, numbers.collect(), rows));
        }
        let mut start = 0;
        while start < count {
            let mut labels = [NONE; 4];
            for (label, numbers, rows) in &columns {
                if let Some(&number) = numbers.get(rows[start] as usize) {
                    labels[*label] = number;
                    self.statements[*label].used[number as usize] = true;
                }
            }
            let limit = count.min(start + BLOCK_ROWS);
            let differs = |item: &usize| columns.iter().any(|(_, _, rows)| rows[*item] != rows[start]);
            let end = (start..limit).find(differs).unwrap_or(limit);
            self.runs.push(Run { list, items: start..end, labels });
            start = end;
        }
    }

    /// No statement takes a label away, so items that lack labels go first. Those of a file do already.
    pub fn sort(&mut self) {
        self.runs.sort_by_key(|run| run.labels.iter().filter(|&&number| number != NONE).count());
    }

    /// Cuts the runs into pieces of work.
    pub fn batches(&self) -> impl Iterator<Item = Range<usize>> {
        let mut end = 0;
        std::iter::from_fn(move || {
            let (start, mut items) = (end, 0);
            while end < self.runs.len() && items < BLOCK_ROWS {
                (end, items) = (end + 1, items + self.runs[end].items.len());
            }
            (start < end).then_some(start..end)
        })
    }

    /// Appends the statements that go before one run.
    pub fn write_changes(&self, run: usize, text: &mut Vec<u8>) {
        let before = run.checked_sub(1).map_or([NONE; 4], |last| self.runs[last].labels);
        let now = self.runs[run].labels;
        for (label, statements) in self.statements.iter().enumerate() {
            // Some programs forget the other labels when an object begins.
            if now[label] != before[label] || (now[0] != before[0] && now[label] != NONE) {
                match statements.lines.get(now[label] as usize) {
                    Some(line) => text.extend(line),
                    None => text.extend([LABELS[label].0, "\n"].concat().bytes()),
                }
            }
        }
    }

    /// The statements that name no item.
    pub fn unused(&self) -> Vec<u8> {
        let lines =
            self.statements.iter().flat_map(|statements| statements.lines.iter().zip(&statements.used));
        lines.filter(|(_, used)| !**used).flat_map(|(line, _)| line).copied().collect()
    }
}

/// A smoothing group is a single word, unlike the other names.
fn one_word(report: &mut Report, mut name: Vec<u8>) -> Vec<u8> {
    for gap in name.iter_mut().filter(|byte| matches!(byte, b' ' | b'\t' | b'#')) {
        *gap = b'_';
        report.warn(Warning::rounded("spaces and # in the name of a smoothing group are written as _"));
    }
    name
}

impl Statements {
    fn number(&mut self, keyword: &str, name: &[u8]) -> u32 {
        *self.numbers.entry(name.to_vec()).or_insert_with(|| {
            self.lines
                .push([keyword.as_bytes(), if name.is_empty() { b"" } else { b" " }, name, b"\n"].concat());
            self.used.push(false);
            self.lines.len() as u32 - 1
        })
    }
}
