//! The commands that build a core, written so that a shell takes them as they stand.

use crate::terminal;
use fanocore::{Core, CoreKind, Pcm};
use std::path::Path;

/// The core's name and options, with `table` for its table file.
pub fn arguments(core: &Core, table: &str) -> String {
    let (options, usual) = (core.options(), Pcm::default());
    let Pcm { bits, channels, .. } = options.pcm;
    let words = [
        Some(core.kind().name().to_owned()),
        options.table.as_ref().map(|_| format!("--table {table}")),
        options
            .dynamic
            .map(|coding| format!("--dynamic {}", coding.name())),
        options.or_bits.then(|| "--or-bits".into()),
        (bits != usual.bits).then(|| format!("--bits {bits}")),
        (channels != usual.channels).then(|| format!("--channels {channels}")),
    ];
    words.into_iter().flatten().collect::<Vec<_>>().join(" ")
}

/// Trains, generates and simulates `core` for `sample`, or for data on standard input.
pub fn to_build(core: &Core, sample: Option<&Path>) -> Vec<String> {
    // Outputs are named for the sample, so that those of several files do not collide.
    let stem = sample
        .and_then(Path::file_name)
        .unwrap_or("sample".as_ref());
    let plain = |&byte: &u8| {
        if byte.is_ascii_alphanumeric() {
            byte.into()
        } else {
            '_'
        }
    };
    let stem: String = stem.as_encoded_bytes().iter().take(64).map(plain).collect();
    let table = format!("{stem}-table.json");
    let core_arguments = arguments(core, &table);
    let file = sample.map_or("-".into(), shell_word);

    let mut commands = Vec::new();
    if core.options().table.is_some() {
        commands.push(format!("fanocore train -o {table} {file}"));
    }
    commands.push(format!(
        "fanocore generate {core_arguments} -o {stem}-core.v"
    ));
    // The audio core takes bare samples, which a WAV file is not.
    if sample.is_some() && core.kind() != CoreKind::AudioCompressor {
        commands.push(format!("fanocore sim {core_arguments} {file}"));
    }
    commands
}

/// `path` as one word that is no option and is safe to show.
fn shell_word(path: &Path) -> String {
    let mut bytes = path.as_os_str().as_encoded_bytes().to_vec();
    if bytes.starts_with(b"-") {
        bytes.splice(..0, *b"./");
    }
    let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || b"./_-".contains(byte);
    match str::from_utf8(&bytes) {
        Ok(text) if bytes.iter().all(is_plain) => return text.into(),
        Ok(text) if terminal::safe(text) == text => {
            return format!("'{}'", text.replace('\'', r"'\''"));
        }
        _ => {}
    }
    let escape = |byte: &u8| match is_plain(byte) {
        true => char::from(*byte).to_string(),
        false => format!("\\{byte:03o}"),
    };
    let escaped: String = bytes.iter().map(escape).collect();
    // `printf` works in any shell, but its output loses a final newline, which `$''` keeps.
    match bytes.ends_with(b"\n") {
        true => format!("$'{escaped}'"),
        false => format!("\"$(printf '{escaped}')\""),
    }
}
