// The interface of a volume fraction field. All that it does is done by ppic_mesh_step.
#ifndef PPIC_FOAM_PARABOLOIDS_HPP
#define PPIC_FOAM_PARABOLOIDS_HPP

#include "MeshObject.H"
#include "ghosted_mesh.hpp"
#include "moment_fields.hpp"
#include "rigid_frame.hpp"
#include "settings.hpp"
#include "surfaceFields.H"

namespace Foam::ppic
{

// Where an advection stands in the solver's time step.
enum class pass { FIRST, SUB_CYCLE, REPEAT };

// All ranks call each function together.
class paraboloids : public MeshObject<fvMesh, UpdateableMeshObject, paraboloids>
{
  public:
    TypeName("ppicParaboloids");

    paraboloids(const fvMesh &host, const volScalarField &alpha);

    static paraboloids &of(const volScalarField &alpha);

    // Says that libppic moves these fractions. Until then it only reads them.
    void take_over(volScalarField &alpha);
    bool has_taken_over() const
    {
        return moved_ != nullptr;
    }

    // The share of each cell that is open to the fluids.
    void set_porosity(const scalarField &porosity);

    // Reconstructs, if the fractions or the mesh have changed.
    void refresh();

    // The cell's plane where the mesh lies now. False if it has none.
    bool find_plane(label cell, point &centre, vector &area) const;

    // Finds the liquid volume that crosses each face. It leaves `alpha` as it is.
    void advect(const surfaceScalarField &phi, pass which, surfaceScalarField &volumes);

    // The fractions after the last advection, and the volumes that changed phase in it, if any may.
    scalarField advected() const;
    const scalarField &converted() const
    {
        return converted_;
    }

    // Says that a source has changed a cell's fraction since then.
    void note_source(label cell, scalar fraction)
    {
        if (moments_) {
            moments_->change_fraction(cell, fraction);
        }
    }

    // Per volume, along each face's normal.
    tmp<surfaceScalarField> find_force(const volScalarField &tension);

    // Cell values that come near the faces' curvatures when interpolated linearly.
    void write_cell_curvatures(volScalarField &curvatures);

    bool movePoints() override;
    void updateMesh(const mapPolyMesh &map) override;

  private:
    const dictionary &controls() const
    {
        return mesh().solverDict(alpha_.name());
    }
    const mesh_part &part() const
    {
        return cells_->part();
    }
    bool wants_band() const;
    mesh_part choose_part() const;
    void check_band(const surfaceScalarField *phi);
    void read_settings();
    void build();
    bool read_fractions();
    void find_contact_angles();
    void set_contact_angles();
    void read_flow(const surfaceScalarField &phi);
    void step(const ppic_mesh_flow &flow, ppic_step_options options, ppic_step_arrays arrays);
    void measure(const ppic_step_options &options, const ppic_step_arrays &arrays);
    ppic_field view_speed();
    tmp<volScalarField> find_tension() const;
    bool give_tension(const volScalarField &tension, ppic_step_options &options,
                      ppic_step_arrays &arrays);
    scalar weight(label cell) const;
    void correct_force(const volScalarField &tension, const surfaceScalarField &slopes);
    void cut_children(const mapPolyMesh &map);

    const volScalarField &alpha_;
    volScalarField *moved_ = nullptr;
    std::unique_ptr<ghosted_mesh> cells_; // Null from a change of the mesh until the next use.
    rigid_frame frame_;
    std::unique_ptr<moment_fields> moments_;
    settings settings_;
    scalarField porosity_, angles_; // By the host's cell and boundary face.

    bool has_changed_ = false; // Whether the mesh has ever been refined.
    bool is_3d_ = false;
    label travel_ = 1; // The layers of cells that the interface may cross in a step.

    // As the library numbers cells and faces, with the ghosts.
    scalarField fractions_, curvatures_, areas_, fluxes_, inflow_, by_face_, converted_,
        cell_tensions_;
    List<cell_moments> carried_;

    scalarField forces_, tensions_; // The second is empty unless the first is up to date.
    bool is_measured_ = false;
};

bool has_contact_angles(const volScalarField &alpha);

} // namespace Foam::ppic

#endif
