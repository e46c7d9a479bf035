"""C11."""

from pathlib import Path
from typing import ClassVar

from ..compiler import Kind, Names, Routine, reserved
from .language import Context, ExportJob, Language, LoadedKernel, words_in
from .printer import CodePrinter, indented
from .shared_library import loaded_library
from .toolchain import tool

_TYPES = {Kind.FLAG: "bool", Kind.REAL: "double", Kind.COMPLEX: "double complex", Kind.WIDE: "Wide"}
_TYPES[Kind.STORE] = "double complex *"
_ARGUMENTS = {"whole": "int", "real": "double", "complex": "double complex"}
_ANALYTIC = ("sqrt", "exp", "log", "sin", "cos", "asin", "acos", "atan", "asinh", "acosh", "atanh")
_KEYWORDS = """
alignas alignof asm auto bool break case char complex const constexpr continue default do double else enum
errno extern false float for goto if imaginary inline int linux long main nullptr register restrict return
short signed sizeof static struct switch true typedef typeof union unix unsigned void volatile while I stdin
stdout stderr offsetof math_errhandling static_assert thread_local i386
"""
# C++ reads the header too.
_CPP_KEYWORDS = """
bitand bitor catch class compl concept consteval constinit decltype delete explicit export friend mutable
namespace new noexcept operator private protected public requires template this throw typeid typename using
virtual xor and_eq not_eq or_eq xor_eq co_await co_return co_yield const_cast dynamic_cast reinterpret_cast
static_cast std
"""
_MATHS = """
abs acos acosh arg asin asinh atan atan2 atanh cbrt ceil conj copysign cos cosh erf erfc exp exp2 expm1 fabs
fdim floor fma fmax fmin fmod frexp hypot ilogb imag ldexp lgamma llrint llround log log10 log1p log2 logb
lrint lround modf nan nearbyint nextafter nexttoward pow proj real remainder remquo rint round scalbln
scalbn sin sincos sinh sqrt tan tanh tgamma trunc
"""
_MATHS_VARIANTS = [
    f"{prefix}{name}{suffix}" for name in _MATHS.split() for prefix in ("", "c") for suffix in ("", "f", "l")
]
_LIBRARY = """
abort calloc div exit fclose fflush fopen fprintf fpclassify fputc fputs fread free fscanf fwrite getc
getchar gets isfinite isgreater isinf isless isnan isnormal malloc memcpy memset perror printf putc putchar
puts rand realloc remove rename rewind scanf signbit snprintf sprintf sscanf strlen
"""
# An argument may have one of these names. A function would take the place of the system's own in the whole
# program, or its header that of a standard header.
_SYSTEM = """
accept access alarm assert atexit atof atoi atol basename bind brk bsearch chdir clock close connect creat
ctime dup fcntl fork fstat getenv getline getopt gmtime index ioctl kill labs ldiv link listen llabs localtime
lseek memchr memcmp memmove mkdir mktime mmap nice open pause pipe poll qsort raise random read recv rindex
select send setenv shutdown signal sleep socket srand stat strcat strchr strcmp strcpy strtod strtol swab sync
system time timezone tolower toupper truncate unlink wait write
alloca ctype endian features fenv inttypes limits locale math omp pthread sched stdarg stdbool stddef stdint
stdio stdlib string strings unistd wchar
"""
# Outside strict C, <math.h> declares these too. An export may well be named so, and a macro renames it.
_MATHS_EXTENSIONS = frozenset(
    name + suffix
    for name in "clog10 drem exp10 finite gamma j0 j1 jn roundeven scalb significand y0 y1 yn".split()  # noqa: SIM905
    for suffix in ("", "f", "l")
)


class CPrinter(CodePrinter):
    comment_form, terminator = "// {}", ";"
    if_form, while_form = ("if ({}) {{", "}"), ("while ({}) {{", "}")
    spelling: ClassVar = {
        **{f"complex {name}": f"c{name}" for name in (*_ANALYTIC, "abs")},
        "not": "!({})",
        "and": "&&",
        "or": "||",
        "True": "true",
        "False": "false",
        "choice": "({} ? {} : {})",
        "imaginary": "({} * I)",
        ".real": "creal({})",
        ".imag": "cimag({})",
        "**": "pow({}, {})",
        "complex **": "cpow({}, {})",
        "abs": "fabs",
        "min": "fmin",
        "max": "fmax",
        "conjugate": "({})",
        "complex conjugate": "conj",
        "is_finite": "isfinite",
        "complex is_finite": "is_finite",
        "Wide": "((Wide){{{}}})",
        "entry": "{}[{}]",
        "whole": "(int){}",
        "library_real_erf": "erf",
        "library_real_erfc": "erfc",
    }
    provided = frozenset({"library_real_erf", "library_real_erfc"})

    def comment(self, text: str) -> list[str]:
        # A backslash at the end would join the next line to the comment.
        return [line + " ." * line.endswith("\\") for line in super().comment(text)]

    def prototype(self, routine: Routine) -> str:
        parameters = [
            f"{_TYPES[kind]} {name}".replace("* ", "*") for name, kind in routine.parameters.items()
        ]
        is_single = len(routine.results) == 1
        if not is_single:
            parameters += [f"{_TYPES[kind]} *out{j}" for j, kind in enumerate(routine.results, start=1)]
        result = _TYPES[routine.results[0]] if is_single else "void"
        return (
            f"static {'inline ' * routine.is_runtime}{result} {self.name(routine)}({', '.join(parameters)})"
        )

    def definition(self) -> list[str]:
        routine = self.routine
        declarations = [
            f"{_TYPES[kind]} {', '.join(names)};"
            for kind in Kind
            if (names := [name for name, own in routine.variables.items() if own == kind])
        ]
        return [
            *(self.comment(routine.summary) if routine.summary else []),
            self.prototype(routine),
            "{",
            *indented([*declarations, *self.block(routine.body)]),
            "}",
        ]

    def returning(self, values: list[str]) -> list[str]:
        if len(values) == 1:
            return [f"return {values[0]};"]
        return [*(f"*out{j} = {value};" for j, value in enumerate(values, start=1)), "return;"]

    def receiving(self, targets: list[str], call: str) -> str:
        return f"{call[:-1]}{', ' * (not call.endswith('()'))}{', '.join(f'&{name}' for name in targets)});"


class C(Language):
    title, printer, most_terms, shares = "C11", CPrinter, 20_000, True
    suffixes = ("_check", "_many")
    templates: ClassVar = {"code.c.jinja": "{}.c", "code.h.jinja": "{}.h", "check.c.jinja": "{}_check.c"}

    def names(self) -> Names:
        words = {
            *_KEYWORDS.split(),
            *_CPP_KEYWORDS.split(),
            *_LIBRARY.split(),
            *_MATHS_VARIANTS,
            *reserved(),
            *words_in(*self.templates),
        }
        # The standard headers define many macros, nearly all in capitals.
        return Names(
            words, forbidden=r"out\d+|[A-Z]{3}[A-Z0-9]*(_\w*)?|(M|FP|L|P|PRI)_[A-Za-z0-9]{2}\w*|M_E|\w+_t"
        )

    def allows(self, name: str) -> bool:
        return super().allows(name) and name not in _SYSTEM.split()

    def usage(self, job: ExportJob) -> str:
        listed = "".join(f"{name}, " for name, _ in job.arguments)
        layout = (
            f", which holds {job.width} values{' row by row' * (len(job.shape) > 1)}" if job.shape else ""
        )
        return f"status = {job.name}({listed}{'&' * (not job.shape)}result){layout}"

    def context(self, job: ExportJob, printer: CodePrinter) -> Context:
        assert isinstance(printer, CPrinter)
        return {
            "symbol": "symgf_" * (job.name in _MATHS_EXTENSIONS) + job.name,
            "types": _ARGUMENTS,
            "result": "double" if job.compiled.is_real else "double complex",
            "prototypes": [f"{printer.prototype(routine)};" for routine in job.in_reading_order],
        }

    def _compiler(self, job: ExportJob) -> list[str]:
        return [*tool("CC", "cc"), "-std=c11", "-O2", "-Wall", "-Wextra", f"{job.name}.c"]

    def commands(self, job: ExportJob) -> list[list[str]]:
        check = f"{job.name}_check"
        return [[*self._compiler(job), f"{check}.c", "-o", check, "-lm"], [f"./{check}"]]

    def load(self, job: ExportJob, folder: Path) -> LoadedKernel:
        return loaded_library(
            job, folder, [*self._compiler(job), "-fno-semantic-interposition"], is_column_major=False
        )
