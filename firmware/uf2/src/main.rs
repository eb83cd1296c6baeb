//! `cargo uf2` builds the firmware for both boards, and writes the files to drag onto them.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::{env, fs};

mod image;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

struct Board {
    file: &'static str,
    target: &'static str,
    /// A boot ROM ignores a file of any other family.
    family: u32,
}

const BOARDS: [Board; 2] = [
    Board { file: "linescan-pico.uf2", target: "thumbv6m-none-eabi", family: 0xe48b_ff56 },
    // The RP2350's family for secure Arm code.
    Board { file: "linescan-pico2.uf2", target: "thumbv8m.main-none-eabihf", family: 0xe48b_ff59 },
];

fn main() -> ExitCode {
    match BOARDS.iter().try_for_each(make) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn make(board: &Board) -> Result<()> {
    let manifest = PathBuf::from(env::var("CARGO_MANIFEST_DIR").map_err(|_| "run `cargo uf2`")?);
    let firmware = manifest.parent().ok_or("this package has no parent folder")?;
    let image = image::from_elf(&fs::read(build(firmware, board.target)?)?)?;
    let folder = firmware.join("target");
    fs::create_dir_all(&folder)?;
    let path = folder.join(board.file);
    fs::write(&path, image::to_uf2(&image, board.family))?;
    println!("wrote {}, for {} KiB of flash", path.display(), image.len().div_ceil(1024));
    Ok(())
}

/// Returns the path of the ELF file.
fn build(firmware: &Path, target: &str) -> Result<PathBuf> {
    let output = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()))
        .args(["build", "--release", "--message-format=json-render-diagnostics"])
        .args(["--target", target])
        .current_dir(firmware)
        // These would replace the linker's arguments in .cargo/config.toml.
        .env_remove("RUSTFLAGS")
        .env_remove("CARGO_ENCODED_RUSTFLAGS")
        .stderr(Stdio::inherit())
        .output()?;
    if !output.status.success() {
        return Err(format!("the build failed; it needs `rustup target add {target}`").into());
    }
    let messages = serde_json::Deserializer::from_slice(&output.stdout);
    let mut messages = messages.into_iter::<serde_json::Value>().map_while(|it| it.ok());
    let elf = messages.find_map(|message| message["executable"].as_str().map(PathBuf::from));
    Ok(elf.ok_or("cargo named no program")?)
}
