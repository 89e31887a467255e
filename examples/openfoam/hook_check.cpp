// Runs before the solver's main(), and stops it unless its calls will reach solver_hooks.cpp. They
// would not in another solver, in one that has these functions built in, or behind another preload.
#include "foamVersion.H"

#include <cstdio>
#include <cstdlib>
#include <dlfcn.h>
#include <link.h>
#include <string_view>

namespace
{

const struct {
    const char *name, *symbol;
} HOOKS[] = {
    {"isoAdvection::timeIntegratedFlux", "_ZN4Foam12isoAdvection18timeIntegratedFluxEv"},
    {"isoAdvection::applyBruteForceBounding", "_ZN4Foam12isoAdvection23applyBruteForceBoundingEv"},
    {"interfaceProperties::surfaceTensionForce",
     "_ZNK4Foam19interfaceProperties19surfaceTensionForceEv"},
};

// The names that the program leaves to the loader.
std::string_view find_dynamic_names()
{
    const link_map &program = *_r_debug.r_map;
    ElfW(Addr) start = 0;
    size_t size = 0;
    for (const ElfW(Dyn) *entry = program.l_ld; entry->d_tag != DT_NULL; ++entry) {
        start = entry->d_tag == DT_STRTAB ? entry->d_un.d_ptr : start;
        size = entry->d_tag == DT_STRSZ ? entry->d_un.d_val : size;
    }
    // Some loaders leave it as an offset.
    return {reinterpret_cast<const char *>(start < program.l_addr ? start + program.l_addr : start),
            size};
}

const void *find_library(const void *address)
{
    Dl_info place;
    return dladdr(address, &place) != 0 ? place.dli_fbase : nullptr;
}

__attribute__((constructor)) void check_hooks()
{
    if (Foam::foamVersion::api != OPENFOAM) {
        std::fprintf(stderr, "libppic does not support OpenFOAM %d: it was built for %d\n",
                     Foam::foamVersion::api, OPENFOAM);
        std::_Exit(1);
    }
    for (const auto &hook : HOOKS) {
        if (find_dynamic_names().find(hook.symbol) == std::string_view::npos ||
            find_library(dlsym(RTLD_DEFAULT, hook.symbol)) != find_library(HOOKS)) {
            std::fprintf(stderr,
                         "libppic does not support this program: the hook for %s did not bind\n",
                         hook.name);
            std::_Exit(1);
        }
    }
    // What the solver starts, such as wmake for a coded entry, must not load the hooks.
    unsetenv("LD_PRELOAD");
}

} // namespace
