//! What the cores take of an FPGA, from the hardware benchmark's results.

use super::notation::{count, counted};
use fanocore::Core;
use fanocore_flow::Device;
use std::collections::BTreeMap;
use std::fmt;
use std::sync::LazyLock;

/// Each row by its device, core and options. The file is a link to what `make bench` writes.
static MEASURED: LazyLock<BTreeMap<&str, Area>> = LazyLock::new(|| {
    serde_json::from_str(include_str!("measured.json")).expect("the benchmark writes these fields")
});

/// The flags that add a stage or size a memory, without which a row says nothing of a core.
const DECIDING_FLAGS: [&str; 8] = [
    "dynamic",
    "or-bits",
    "window",
    "ways",
    "lanes",
    "table-port",
    "flush-after",
    "free-running",
];

#[derive(Debug, Clone, Copy, serde::Serialize, serde::Deserialize)]
pub struct Area {
    pub cells: u32,
    pub block_rams: u32,
}

/// The measured core that is most like another.
#[derive(Debug, Clone, Copy, serde::Serialize)]
pub struct Cost {
    /// The device, the core and its options.
    pub measured_on: &'static str,
    /// Whether those are the very options asked for.
    pub exact: bool,
    #[serde(flatten)]
    pub area: Area,
    #[serde(skip)]
    pub device: Device,
}

impl Cost {
    pub fn of(core: &Core) -> Option<Self> {
        let flags = core.options().flags().join(" ");
        Self::nearest(core.kind().name(), &split(&flags), Device::ALL)
    }

    /// The block RAMs that the core has more than it would without its window.
    pub fn of_window(self) -> Option<u32> {
        let (_, kind, mut flags) = parse(self.measured_on)?;
        flags.retain(|flag| !matches!(flag_name(flag), "window" | "ways"));
        let without = Self::nearest(kind, &flags, &[self.device])?;
        self.area.block_rams.checked_sub(without.area.block_rams)
    }

    fn nearest(kind: &str, wanted: &[&str], devices: &[Device]) -> Option<Self> {
        let is_image = |flags: &[&str]| flags.iter().any(|flag| flag_name(flag) == "width");
        let rows = MEASURED.iter().filter_map(|(&name, &area)| {
            let (device, measured_kind, flags) = parse(name)?;
            let rank = devices.iter().position(|it| it.name() == device)?;
            let differs = |flag: &&&str| !(flags.contains(flag) && wanted.contains(flag));
            let odd: Vec<&&str> = flags.iter().chain(wanted).filter(differs).collect();
            let suits = measured_kind == kind
                && is_image(&flags) == is_image(wanted)
                && !odd
                    .iter()
                    .any(|flag| DECIDING_FLAGS.contains(&flag_name(flag)));
            let cost = Self {
                measured_on: name,
                exact: odd.is_empty(),
                area,
                device: devices[rank],
            };
            suits.then_some(((odd.len(), rank, !name.contains("--target")), cost))
        });
        rows.min_by_key(|row| row.0).map(|row| row.1)
    }

    /// Such as "427 cells".
    pub fn logic(self) -> String {
        format!(
            "{} {}",
            count(self.area.cells.into()),
            self.device.area_unit()
        )
    }
}

/// A row's device, core and flags.
fn parse(name: &str) -> Option<(&str, &str, Vec<&str>)> {
    let (device, core) = name.split_once(' ')?;
    let (kind, flags) = core.split_once(' ').unwrap_or((core, ""));
    Some((device, kind, split(flags)))
}

/// Each flag with its value, less those that leave the logic as it is or that `synth` adds by itself.
fn split(flags: &str) -> Vec<&str> {
    let flags = flags.split("--").map(str::trim);
    flags
        .filter(|flag| *flag != "probes 8")
        .filter(|flag| {
            !matches!(
                flag_name(flag),
                "" | "table" | "target" | "unsigned" | "big-endian"
            )
        })
        .collect()
}

fn flag_name(flag: &str) -> &str {
    flag.split_once(' ').map_or(flag, |(name, _)| name)
}

impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rams = counted(self.area.block_rams.into(), "block RAM");
        write!(f, "{} and {rams}", self.logic())?;
        match self.exact {
            true => write!(f, " on {}", self.device.name()),
            false => write!(f, " for the nearest measured core, {}", self.measured_on),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_row_stands_only_for_a_core_with_the_same_stages() {
        let row = |flags| {
            Cost::nearest("compressor", &split(flags), Device::ALL)
                .map(|it| (it.measured_on, it.exact))
        };
        assert_eq!(row("--table TABLE"), Some(("hx8k compressor", true)));
        assert_eq!(
            row("--table TABLE --block 512"),
            Some(("hx8k compressor", false))
        );
        assert_eq!(
            row("--dynamic huffman"),
            Some(("ecp5-85f compressor --dynamic huffman --target ecp5", true))
        );
        assert_eq!(row("--table TABLE --window 2048 --or-bits"), None);
    }

    #[test]
    fn the_default_number_of_probes_is_the_measured_one() {
        let is_exact = |flags| {
            let cost = Cost::nearest("logic-compressor", &split(flags), Device::ALL);
            cost.unwrap().exact
        };
        assert!(is_exact("--probes 8") && !is_exact("--probes 16"));
    }
}
