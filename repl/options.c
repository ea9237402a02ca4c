#include "options.h"

#include <getopt.h>
#include <string.h>

#include "terminal.h"

const char OPTIONS_HELP[] =
    "Usage: momenta [OPTION]... [FILE]...\n"
    "Exact answers about probabilistic programs.\n"
    "\n"
    "Runs each FILE, then each -e COMMAND. '-' or a piped standard input is a FILE too.\n"
    "On a terminal the prompt then opens, unless something has been asked.\n"
    "\n"
    "  -e, --execute COMMAND  run COMMAND, which may hold several lines\n"
    "  -i, --interactive      open the prompt in any case\n"
    "      --json             print each answer or error as one line of JSON\n"
    "      --latex            print formulas in LaTeX\n"
    "      --timeout SECONDS  stop a command that takes longer\n"
    "      --memory SIZE      stop a command that needs more, such as 500M or 2G\n"
    "      --color=WHEN       auto, always or never\n"
    "      --install-kernel   register the Jupyter kernel for this user, and exit\n"
    "      --prefix DIR       register it in DIR/share/jupyter instead\n"
    "  -h, --help             print this and exit\n"
    "      --version          print the version and exit\n"
    "\n"
    "Exit status: 0; 1 after an error or a false check; 2 for bad usage.\n"
    "\n"
    "  momenta -e 'load stuttering_a' -e 'var s'\n"
    "  momenta -e help        list the commands\n";

enum { OPERAND = 1, JSON = 256, LATEX, TIMEOUT, MEMORY, COLOUR, KERNEL, PREFIX, SHOW_VERSION };

static const struct option LONG_OPTIONS[] = {
    {"execute", required_argument, NULL, 'e'},
    {"interactive", no_argument, NULL, 'i'},
    {"json", no_argument, NULL, JSON},
    {"latex", no_argument, NULL, LATEX},
    {"timeout", required_argument, NULL, TIMEOUT},
    {"memory", required_argument, NULL, MEMORY},
    {"color", required_argument, NULL, COLOUR},
    {"colour", required_argument, NULL, COLOUR},
    {"install-kernel", no_argument, NULL, KERNEL},
    {"prefix", required_argument, NULL, PREFIX},
    {"help", no_argument, NULL, 'h'},
    {"version", no_argument, NULL, SHOW_VERSION},
    {0},
};

static bool reject(const char *problem, const char *argument) {
    terminal_notice("momenta: %s '%s'", problem, argument);
    terminal_notice("Try 'momenta --help'.");
    return false;
}

static bool parse_timeout(Options *options, const char *text) {
    char *unit = NULL;
    options->host.timeout = g_ascii_strtod(text, &unit);
    bool ok = options->host.timeout > 0 && options->host.timeout < 1e9 &&
              (!*unit || g_str_equal(unit, "s"));
    return ok || reject("--timeout takes a positive number of seconds, not", text);
}

/* 500M, 500MB and 500MiB are the same. A plain number counts bytes. */
static bool parse_memory(Options *options, const char *text) {
    static const char PREFIXES[] = "KMGT";
    char *unit = NULL;
    double bytes = g_ascii_strtod(text, &unit);
    const char *prefix = *unit ? strchr(PREFIXES, g_ascii_toupper(*unit)) : NULL;
    if (prefix) {
        bytes *= (double)(1ULL << 10 * (prefix - PREFIXES + 1));
        unit += 1 + (unit[1] == 'i');
    }
    if (!(bytes >= 1 << 20 && bytes < 1e18) || (*unit && g_ascii_strcasecmp(unit, "B") != 0))
        return reject("--memory takes a size of at least 1M, such as 500M or 2G, not", text);
    options->host.memory = (guint64)bytes;
    return true;
}

static bool parse_colour(Options *options, const char *text) {
    static const char *const WORDS[] = {"auto", "always", "never"};
    for (options->colour = COLOUR_AUTO; options->colour <= COLOUR_NEVER; options->colour++)
        if (g_str_equal(text, WORDS[options->colour]))
            return true;
    return reject("--color takes auto, always or never, not", text);
}

static bool choose_format(Options *options, Format format, const char *word) {
    if (options->format != FORMAT_TEXT && options->format != format)
        return reject("only one of --json and --latex can be given, so not", word);
    options->format = format;
    return true;
}

static bool apply(Options *options, int option, const char *word) {
    switch (option) {
    case OPERAND:
    case 'e':
        g_ptr_array_add(option == 'e' ? options->commands : options->files, optarg);
        return true;
    case 'i':
        return options->interactive = true;
    case 'h':
        return options->help = true;
    case SHOW_VERSION:
        return options->version = true;
    case KERNEL:
        return options->install_kernel = true;
    case PREFIX:
        options->prefix = optarg;
        return *optarg || reject("a folder must follow", word);
    case JSON:
    case LATEX:
        return choose_format(options, option == JSON ? FORMAT_JSON : FORMAT_LATEX, word);
    case TIMEOUT:
        return parse_timeout(options, optarg);
    case MEMORY:
        return parse_memory(options, optarg);
    case COLOUR:
        return parse_colour(options, optarg);
    case ':':
        return reject("an argument must follow", word);
    default:
        return reject("unknown option", word);
    }
}

bool options_parse(Options *options, int argc, char **argv) {
    *options = (Options){.files = g_ptr_array_new(), .commands = g_ptr_array_new()};
    /* The leading '-' has operands returned in place, so `word` is the one being read. */
    for (int word = optind, option;
         (option = getopt_long(argc, argv, "-:e:ih", LONG_OPTIONS, NULL)) != -1; word = optind)
        if (!apply(options, option, argv[word]))
            return false;
    while (optind < argc)
        g_ptr_array_add(options->files, argv[optind++]);
    return !options->prefix || options->install_kernel ||
           reject("only --install-kernel takes", "--prefix");
}

void options_clear(Options *options) {
    g_clear_pointer(&options->files, g_ptr_array_unref);
    g_clear_pointer(&options->commands, g_ptr_array_unref);
}
