// The adapter's entries, which go with those of the fraction in fvSolution. OpenFOAM may read that
// file again during a run.
#ifndef PPIC_FOAM_SETTINGS_HPP
#define PPIC_FOAM_SETTINGS_HPP

#include "IOdictionary.H"
#include "ghosted_mesh.hpp"
#include "stringOps.H"

namespace Foam::ppic
{

struct settings {
    static constexpr const char *SPEED = "ppicPhaseChangeSpeed";

    ppic_method method;
    bool has_moments, keeps_debris, keeps_sub_cycles, changes_phase, uses_band;
    scalar breaking_thickness;
    scalar speed = 0;
    word speed_name; // Of a field. Empty if the speed is a number.

    // Stops at an entry that would have no effect.
    explicit settings(const dictionary &controls)
    {
        wordList known;
        const auto name = [&](const char *entry) { return known.emplace_back(entry); };
        method = methods().getOrDefault(name("ppicMethod"), controls, PPIC_HIGH_ORDER);
        has_moments = controls.getOrDefault(name("ppicMoments"), false);
        breaking_thickness = controls.getOrDefault<scalar>(name("ppicBreakingThickness"), 0);
        keeps_debris = controls.getOrDefault(name("ppicKeepDebris"), true);
        keeps_sub_cycles = controls.getOrDefault(name("ppicKeepSubCycles"), false);
        uses_band = controls.getOrDefault(name("ppicBand"), true);
        changes_phase = controls.found(name(SPEED));
        if (changes_phase && controls.lookup(SPEED).front().isNumber()) {
            speed = controls.get<scalar>(SPEED);
        } else if (changes_phase) {
            speed_name = controls.get<word>(SPEED);
        }
        for (const word &given : controls.toc()) {
            if (stringOps::lower(given).starts_with("ppic") && !known.contains(given)) {
                refuse("the entry ", given, ". It knows ", flatOutput(known));
            }
        }
        if (breaking_thickness != 0 && !has_moments) {
            refuse("ppicBreakingThickness without ppicMoments");
        }
        if (!keeps_debris && has_moments) {
            refuse("ppicKeepDebris no with ppicMoments, which keep all specks");
        }
    }

    void check_for_plug_in() const
    {
        const char *entry = has_moments     ? "ppicMoments"
                            : changes_phase ? SPEED
                            : !keeps_debris ? "ppicKeepDebris no"
                                            : nullptr;
        if (entry != nullptr) {
            refuse(entry, " in the plug-in, which leaves the advection alone: run interPpicFoam");
        }
    }

    static const Enum<ppic_method> &methods()
    {
        static const Enum<ppic_method> names(
            {{PPIC_HIGH_ORDER, "high-order"}, {PPIC_REFINED, "refined"}, {PPIC_JIBBEN, "jibben"}});
        return names;
    }
};

inline bool is_compressible(const objectRegistry &mesh)
{
    return mesh.foundObject<IOdictionary>("thermophysicalProperties") &&
           !mesh.foundObject<IOdictionary>("transportProperties");
}

} // namespace Foam::ppic

#endif
