//! What a file's first bytes say about where it can run.

use std::fmt;
use std::io::{self, Read};

use manifest_download::Content;
use object::read::elf::{FileHeader, ProgramHeader};
use object::read::macho::{FatArch, MachHeader, MachOFatFile};
use object::read::pe::ImageNtHeaders;
use object::{Endianness, FileKind, LittleEndian, elf, macho, pe};

use crate::target::{self, System};

/// Far enough for the second header of a Windows program.
const SAMPLE: u64 = 4096;

/// What one file is.
#[derive(Clone, Debug)]
pub(crate) struct Nature {
    pub(crate) content: Content,
    /// What it is built for, if it is a compiled program.
    pub(crate) build: Option<Build>,
    /// Whether it is a script whose `#!` line ends in CRLF.
    pub(crate) is_crlf_script: bool,
}

/// What a program's header says.
#[derive(Clone, Debug)]
pub(crate) struct Build {
    /// Linux stands for every system that runs ELF.
    pub(crate) system: System,
    /// Those that are known here. Only a universal macOS program has several.
    pub(crate) processors: Vec<&'static Processor>,
    /// Whether musl's loader must start it. A static program needs none.
    pub(crate) needs_musl: bool,
}

/// A family of processors, under the names and numbers that it has in each place.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Processor {
    name: &'static str,
    /// How its triples start. The first is the usual one.
    pub(crate) triples: &'static [&'static str],
    elf: &'static [u16],
    macho: &'static [u32],
    pe: &'static [u16],
}

const fn only_elf(
    name: &'static str,
    triples: &'static [&'static str],
    elf: &'static [u16],
) -> Processor {
    Processor { name, triples, elf, macho: &[], pe: &[] }
}

static X86_64: Processor = Processor {
    name: "x86-64",
    triples: &["x86_64"],
    elf: &[elf::EM_X86_64],
    macho: &[macho::CPU_TYPE_X86_64],
    pe: &[pe::IMAGE_FILE_MACHINE_AMD64],
};
static X86: Processor = Processor {
    name: "32-bit x86",
    triples: &["i686", "i586", "i386"],
    elf: &[elf::EM_386],
    macho: &[macho::CPU_TYPE_X86],
    pe: &[pe::IMAGE_FILE_MACHINE_I386],
};
static ARM64: Processor = Processor {
    name: "ARM64",
    triples: &["aarch64", "arm64"],
    elf: &[elf::EM_AARCH64],
    macho: &[macho::CPU_TYPE_ARM64],
    pe: &[pe::IMAGE_FILE_MACHINE_ARM64],
};
static ARM: Processor = Processor {
    name: "32-bit ARM",
    triples: &["armv7", "arm", "thumb"],
    elf: &[elf::EM_ARM],
    macho: &[macho::CPU_TYPE_ARM],
    pe: &[pe::IMAGE_FILE_MACHINE_ARMNT],
};

/// ARM64 comes before ARM, whose triples start the same.
static PROCESSORS: [&Processor; 10] = [
    &X86_64,
    &X86,
    &ARM64,
    &ARM,
    &only_elf("LoongArch", &["loongarch64"], &[elf::EM_LOONGARCH]),
    &only_elf("MIPS", &["mips"], &[elf::EM_MIPS]),
    &Processor {
        macho: &[macho::CPU_TYPE_POWERPC, macho::CPU_TYPE_POWERPC64],
        ..only_elf("PowerPC", &["powerpc64le", "powerpc"], &[elf::EM_PPC, elf::EM_PPC64])
    },
    &only_elf("RISC-V", &["riscv64gc", "riscv"], &[elf::EM_RISCV]),
    &only_elf("s390x", &["s390x"], &[elf::EM_S390]),
    &only_elf("SPARC", &["sparc64", "sparc"], &[elf::EM_SPARC, elf::EM_SPARCV9]),
];

impl Nature {
    /// Reads only the start of `content`.
    pub(crate) fn read(content: &mut dyn Read) -> io::Result<Self> {
        let mut start = Vec::new();
        content.take(SAMPLE).read_to_end(&mut start)?;
        let first_line = start.split_inclusive(|byte| *byte == b'\n').next().unwrap_or_default();
        let is_crlf_script = first_line.starts_with(b"#!") && first_line.ends_with(b"\r\n");
        Ok(Self { content: Content::sniff(&start), build: Build::parse(&start), is_crlf_script })
    }
}

impl Build {
    fn parse(start: &[u8]) -> Option<Self> {
        // A Cosmopolitan program has a Windows header, and runs everywhere.
        if start.starts_with(b"MZqFpD") {
            return None;
        }
        match FileKind::parse(start).ok()? {
            FileKind::Elf32 => Self::elf::<elf::FileHeader32<_>>(start),
            FileKind::Elf64 => Self::elf::<elf::FileHeader64<_>>(start),
            FileKind::MachO32 => Self::macho::<macho::MachHeader32<_>>(start),
            FileKind::MachO64 => Self::macho::<macho::MachHeader64<_>>(start),
            FileKind::MachOFat32 => Self::universal::<macho::FatArch32>(start),
            FileKind::MachOFat64 => Self::universal::<macho::FatArch64>(start),
            FileKind::Pe32 => Self::pe::<pe::ImageNtHeaders32>(start),
            FileKind::Pe64 => Self::pe::<pe::ImageNtHeaders64>(start),
            _ => None,
        }
    }

    fn new(system: System, is_named: impl Fn(&Processor) -> bool) -> Self {
        Self {
            system,
            processors: PROCESSORS.into_iter().filter(|it| is_named(it)).collect(),
            needs_musl: false,
        }
    }

    fn elf<H: FileHeader<Endian = Endianness>>(start: &[u8]) -> Option<Self> {
        let header = H::parse(start).ok()?;
        let endian = header.endian().ok()?;
        let mut parts = header.program_headers(endian, start).unwrap_or_default().iter();
        let loader = parts.find_map(|part| part.interpreter(endian, start).ok().flatten());
        let needs_musl =
            loader.is_some_and(|path| memchr::memmem::find(path, b"/ld-musl-").is_some());
        let machine = header.e_machine(endian);
        Some(Self { needs_musl, ..Self::new(System::Linux, |it| it.elf.contains(&machine)) })
    }

    fn macho<H: MachHeader<Endian = Endianness>>(start: &[u8]) -> Option<Self> {
        let header = H::parse(start, 0).ok()?;
        let cpu = header.cputype(header.endian().ok()?);
        Some(Self::new(System::MacOs, |it| it.macho.contains(&cpu)))
    }

    fn universal<A: FatArch>(start: &[u8]) -> Option<Self> {
        // A Java class starts the same, with its version where the number of parts would be.
        const FIRST_JAVA_VERSION: usize = 45;
        let parts = MachOFatFile::<A>::parse(start).ok()?.arches();
        let has = |it: &Processor| parts.iter().any(|part| it.macho.contains(&part.cputype()));
        (1..FIRST_JAVA_VERSION).contains(&parts.len()).then(|| Self::new(System::MacOs, has))
    }

    fn pe<H: ImageNtHeaders>(start: &[u8]) -> Option<Self> {
        let mut offset = pe::ImageDosHeader::parse(start).ok()?.nt_headers_offset().into();
        let headers: &H = object::ReadRef::read(start, &mut offset).ok()?;
        let machine = headers.file_header().machine.get(LittleEndian);
        Some(Self::new(System::Windows, |it| it.pe.contains(&machine)))
    }

    /// Whether it is certain that the program cannot start on `target`.
    pub(crate) fn is_foreign_to(&self, target: &str) -> bool {
        let Some(system) = System::of(target) else {
            return target::is_unix(target) && self.system == System::Windows;
        };
        let starts = |it: &&Processor| it.triples.iter().any(|start| target.starts_with(start));
        let own =
            if self.processors.is_empty() { None } else { PROCESSORS.into_iter().find(starts) };
        system != self.system
            || own.is_some_and(|own| !self.processors.iter().any(|built| own.runs(built, system)))
    }
}

impl Processor {
    /// Whether `system` on this processor runs a program for `built`, if need be by emulation.
    fn runs(&self, built: &Self, system: System) -> bool {
        self == built
            || match system {
                System::Linux => false,
                System::MacOs => *self == ARM64 && *built == X86_64,
                System::Windows => {
                    [&ARM64, &X86_64].contains(&self) && [&X86_64, &X86].contains(&built)
                }
            }
    }
}

/// A phrase that can follow "it is".
impl fmt::Display for Build {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.system {
            System::Linux => "a Linux (ELF) program",
            System::MacOs => "a macOS (Mach-O) program",
            System::Windows => "a Windows (PE) program",
        })?;
        let names: Vec<_> = self.processors.iter().map(|it| it.name).collect();
        if names.is_empty() { Ok(()) } else { write!(f, " for {}", names.join(" and ")) }
    }
}
