//! The name files, and the choice of a period.

use super::blocks::{File, Line};
use super::files::Files;
use crate::error::{Error, Result};
use crate::formats::import::account::listed;
use crate::formats::import::{Account, ImportOptions};
use crate::input::shown;

/// The packages that are read, and those that change no steady flow.
const PACKAGES: [&str; 13] = [
    "DIS6", "NPF6", "IC6", "STO6", "OC6", "OBS6", "CHD6", "WEL6", "RCH6", "RIV6", "DRN6", "GHB6",
    "HFB6",
];
/// MODFLOW's name, the scenario's, and how many make a year.
const TIME_UNITS: [(&str, &str, f64); 5] = [
    ("SECONDS", "s", 31_557_600.0),
    ("MINUTES", "min", 525_960.0),
    ("HOURS", "h", 8766.0),
    ("DAYS", "d", 365.25),
    ("YEARS", "yr", 1.0),
];
const MOST_PERIODS: usize = 100_000;

pub struct Simulation {
    pub packages: Vec<Package>,
    /// From 1.
    pub period: usize,
    pub time_unit: Option<(&'static str, f64)>,
}

pub struct Package {
    /// Such as RIV6.
    pub kind: String,
    pub file: String,
    /// The model's own, or else the kind in small letters.
    pub name: String,
}

/// Errors get the file's name in front.
pub fn with_file<T>(name: &str, files: &Files, read: impl FnOnce(&File) -> Result<T>) -> Result<T> {
    let outcome = files.text(name).and_then(|text| read(&File::parse(name, &text)?));
    outcome.map_err(|error| error.context(shown(name)))
}

impl Simulation {
    pub fn read(files: &Files, options: &ImportOptions, account: &mut Account) -> Result<Self> {
        let text = files.text(&files.first)?;
        let [timing, model] = read_simulation(&File::parse(&files.first, &text)?, files, account)?;
        let packages = with_file(&model, files, |file| read_packages(file, account))?;
        account.read(format!(
            "a MODFLOW 6 model, from {} and {}",
            shown(&files.first),
            shown(&model)
        ));
        let (periods, time_unit) = with_file(&timing, files, |file| read_timing(file, account))?;
        let mut simulation = Self { packages, period: 1, time_unit };
        let is_steady = match simulation.of_kind("STO6").next() {
            Some(storage) => {
                with_file(&storage.file, files, |file| steady(file, periods, account))?
            }
            None => vec![true; periods],
        };
        simulation.period = choose_period(&is_steady, options.period, account)?;
        account.read(format!(
            "period {} of {periods} in {}, steady",
            simulation.period,
            shown(&timing)
        ));
        simulation.pass_over("OBS6", "observations", files, account);
        Ok(simulation)
    }

    pub fn of_kind(&self, kind: &str) -> impl Iterator<Item = &Package> {
        self.packages.iter().filter(move |package| package.kind == kind)
    }

    /// For a kind that the model must have once.
    pub fn with_package<T>(
        &self,
        kind: &str,
        files: &Files,
        read: impl FnOnce(&File) -> Result<T>,
    ) -> Result<T> {
        match Vec::from_iter(self.of_kind(kind))[..] {
            [package] => with_file(&package.file, files, read),
            ref all => {
                Err(Error::input(format!("the model needs one {kind}, and has {}", all.len())))
            }
        }
    }

    pub fn pass_over(&self, kind: &str, what: &str, files: &Files, account: &mut Account) {
        for Package { file, .. } in self.of_kind(kind) {
            files.mention(file);
            account.unused(format!("{} ({what})", shown(file)));
        }
    }
}

/// The files of the timing and of the flow model.
fn read_simulation(file: &File, files: &Files, account: &mut Account) -> Result<[String; 2]> {
    if !file.lines_of("PACKAGES").is_empty() {
        return Err(Error::input("this is a model's name file; import the simulation's mfsim.nam"));
    }
    file.allow_blocks(&["OPTIONS", "TIMING", "MODELS", "EXCHANGES", "SOLUTIONGROUP"])?;
    let idle =
        ["CONTINUE", "NOCHECK", "MEMORY_PRINT_OPTION", "PROFILE_OPTION", "MAXERRORS", "HPC6"];
    file.allow_options(&[], &idle, account)?;
    let models = file.lines_of("MODELS");
    let other =
        models.iter().chain(&file.lines_of("EXCHANGES")).copied().find(|of| of.key() != "GWF6");
    if let Some(line) = other.or(models.get(1).copied()) {
        return Err(line.error(format!(
            "{} {} is not supported; a simulation may have one flow model, GWF6, and no other",
            shown(&line.key()),
            shown(line.word(1))
        )));
    }
    for line in file.lines_of("SOLUTIONGROUP").iter().filter(|line| line.key() != "MXITER") {
        files.mention(line.word(1));
        account.unused(format!("{} (MODFLOW's own solver)", shown(line.word(1))));
    }
    let named = |block, key| {
        let line = file.entry(block, key).filter(|line| !line.word(1).is_empty());
        let missing = || Error::input(format!("the block {block} names no file for {key}"));
        line.map(|line| line.word(1).to_owned()).ok_or_else(missing)
    };
    Ok([named("TIMING", "TDIS6")?, named("MODELS", "GWF6")?])
}

fn read_packages(file: &File, account: &mut Account) -> Result<Vec<Package>> {
    file.allow_blocks(&["OPTIONS", "PACKAGES"])?;
    file.allow_options(&[], &["LIST", "NEWTON", "NETCDF_MESH2D", "NETCDF_STRUCTURED"], account)?;
    let lines = file.lines_of("PACKAGES");
    let unknown = lines.iter().filter(|line| !PACKAGES.contains(&&line.key()[..]));
    let cited = |line: &Line| format!("{} (line {})", shown(&line.key()), line.number);
    let unknown = listed(unknown.map(cited));
    if !unknown.is_empty() {
        return Err(Error::input(format!(
            "these packages are not supported: {unknown}. Those that are read are DIS, NPF, CHD, \
             WEL, RCH, RIV, DRN, GHB and HFB"
        )));
    }
    let package = |line: Line| {
        let (kind, file) = (line.key(), line.word(1).to_owned());
        let name = match line.word(2) {
            "" => kind.trim_end_matches('6').to_ascii_lowercase(),
            own => own.into(),
        };
        (!file.is_empty())
            .then_some(Package { kind, file, name })
            .ok_or(line.error("names no file"))
    };
    lines.into_iter().map(package).collect()
}

fn read_timing(file: &File, account: &mut Account) -> Result<(usize, Option<(&'static str, f64)>)> {
    file.allow_blocks(&["OPTIONS", "DIMENSIONS", "PERIODDATA"])?;
    file.allow_options(&["TIME_UNITS"], &["START_DATE_TIME", "ATS6"], account)?;
    let unit =
        file.option("TIME_UNITS").filter(|line| !line.has("UNKNOWN") && !line.has("UNDEFINED"));
    let known = |line: Line| {
        let found = TIME_UNITS.iter().find(|unit| line.has(unit.0));
        let unknown = || line.error(format!("\"{}\" is no unit of time", shown(line.word(1))));
        found.map(|&(_, name, a_year)| (name, a_year)).ok_or_else(unknown)
    };
    match file.dimension("NPER")? {
        periods @ 1..=MOST_PERIODS => Ok((periods, unit.map(known).transpose()?)),
        _ => Err(Error::input(format!("NPER must be from 1 to {MOST_PERIODS}"))),
    }
}

/// Whether each period is. With storage, they are transient until a block says otherwise.
fn steady(file: &File, periods: usize, account: &mut Account) -> Result<Vec<bool>> {
    let mut is_steady = vec![false; periods];
    for block in file.periods_until(periods)? {
        for line in &block.lines {
            let is = match &line.key()[..] {
                "STEADY-STATE" => true,
                "TRANSIENT" => false,
                _ => return Err(line.error("must be STEADY-STATE or TRANSIENT")),
            };
            is_steady[block.begin.count(2)? - 1..].fill(is);
        }
    }
    account.unused(format!("the storage in {}", shown(file.name)));
    Ok(is_steady)
}

fn choose_period(is_steady: &[bool], asked: Option<usize>, account: &mut Account) -> Result<usize> {
    let those = |steady: bool| {
        listed((1..).zip(is_steady).filter(|of| *of.1 == steady).map(|(k, _)| k.to_string()))
    };
    let (count, period) = (is_steady.len(), asked.unwrap_or(1));
    let why = match is_steady.get(period.wrapping_sub(1)) {
        _ if !is_steady.contains(&true) => {
            return Err(Error::input(
                "the model is TRANSIENT, and only a steady period can be read",
            ));
        }
        None => format!("must be from 1 to {count}"),
        Some(&is) if !is || (asked.is_none() && is_steady.contains(&false)) => format!(
            "these periods are TRANSIENT and cannot be read: {}. Choose a steady one: {}",
            those(false),
            those(true)
        ),
        Some(_) => {
            if count > 1 && asked.is_none() {
                account.doubt(format!("The first of {count} steady periods was read."));
            }
            account.unused.extend((count > 1).then(|| "the other periods".into()));
            return Ok(period);
        }
    };
    Err(Error::in_field("period", why))
}
