//! Arguments that several subcommands share, and parsers of values.

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use meshz::{Distance, Format};

use super::formats::{self, FORMATS};

/// The options that every subcommand takes.
#[derive(Args)]
#[command(next_help_heading = "Common options", next_display_order = 1000)]
pub struct Settings {
    /// Threads to work with; 0 is one for each core. The output is the same with any number
    #[arg(long, global = true, value_name = "N", default_value_t = 0, value_parser = clap::value_parser!(u16).range(..=1024))]
    pub threads: u16,

    /// Print no summaries and no progress bars, only results, warnings and errors
    #[arg(short, long, global = true)]
    pub quiet: bool,
}

/// How a mesh is written. The default follows the output's extension, then the mesh's origin.
#[derive(Args, Default)]
pub struct FormatArgs {
    /// The output format [default: the extension of -o, else the mesh's original format]
    #[arg(long, ignore_case = true, value_parser = one_of(FORMATS, formats::name))]
    pub format: Option<Format>,

    /// Write text
    #[arg(long, conflicts_with = "binary")]
    pub ascii: bool,

    /// Write binary, which PLY and STL allow
    #[arg(long)]
    pub binary: bool,
}

/// Parses one of `all` by its name.
pub fn one_of<T: Copy + Send + Sync>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().map(|&value| name(value))).try_map(move |text| {
        all.iter().copied().find(|&value| name(value).eq_ignore_ascii_case(&text)).ok_or("unknown name")
    })
}

/// Parses a positive length in model units, or a share of the box diagonal such as `0.1%`.
pub fn distance(text: &str) -> Result<Distance, &'static str> {
    let percent = text.strip_suffix('%');
    let number = percent
        .unwrap_or(text)
        .trim()
        .parse::<f64>()
        .ok()
        .filter(|&number| number > 0.0 && number.is_finite());
    let number = number
        .ok_or("expected a length above zero, such as 0.001, or a share of the diagonal, such as 0.1%")?;
    Ok(if percent.is_some() { Distance::Share(number / 100.0) } else { Distance::Units(number) })
}
