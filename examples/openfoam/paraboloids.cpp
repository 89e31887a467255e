// The step: what goes into it, and what comes out.
#include "paraboloids.hpp"

#include "profilingTrigger.H"
#include "wedgePolyPatch.H"

namespace Foam::ppic
{

defineTypeNameAndDebug(paraboloids, 0);

namespace
{

void print_report(ppic_step_report report)
{
    reduce(report.debris, 2, sumOp<scalar>(), UPstream::msgType(), UPstream::worldComm);
    if (report.substeps > 1) {
        Info << "libppic: " << report.substeps << " substeps" << endl;
    }
    if (report.debris[0] + report.debris[1] > 0) {
        Info << "libppic: volumes of debris cleared: " << report.debris[0] << ' '
             << report.debris[1] << endl;
    }
}

} // namespace

paraboloids::paraboloids(const fvMesh &host, const volScalarField &alpha)
    : MeshObject(host), alpha_(alpha), settings_(controls())
{
    frame_.reset(host);
}

paraboloids &paraboloids::of(const volScalarField &alpha)
{
    return const_cast<paraboloids &>(New(alpha.mesh(), alpha));
}

void paraboloids::take_over(volScalarField &alpha)
{
    moved_ = &alpha;
    if (settings_.has_moments) {
        moments_ = std::make_unique<moment_fields>(alpha);
    }
    read_settings();

    // Now, while the mesh is still the one that the file was written for.
    const Time &time = mesh().time();
    IOobject speeds(settings_.speed_name, time.timeName(), mesh(), IOobject::MUST_READ,
                    IOobject::AUTO_WRITE);
    if (!speeds.name().empty() && !mesh().foundObject<volScalarField>(speeds.name()) &&
        speeds.typeHeaderOk<volScalarField>()) {
        regIOobject::store(new volScalarField(speeds, mesh()));
    }
    Info << "libppic: advecting " << settings::methods()[settings_.method] << " paraboloids"
         << (moments_ ? " and moments" : "") << ", with the " << ppic_kernel_name() << " kernels"
         << endl;
}

void paraboloids::read_settings()
{
    settings_ = settings(controls());
    if (!has_taken_over()) {
        settings_.check_for_plug_in();
    } else if (settings_.has_moments != bool(moments_)) {
        refuse("a change of ppicMoments during a run: restart it");
    } else if (settings_.changes_phase && is_compressible(mesh())) {
        refuse("phase change in a compressible solver: remove ", settings::SPEED);
    }
}

void paraboloids::set_porosity(const scalarField &porosity)
{
    if (moments_ || settings_.changes_phase) {
        refuse("moments or phase change in a porous medium");
    }
    if (returnReduceOr(porosity != porosity_)) {
        porosity_ = porosity;
        cells_.reset();
    }
}

void paraboloids::build()
{
    addProfiling(timer, "libppic: build");
    const scalarField &volumes = mesh().V().field();
    cells_ = std::make_unique<ghosted_mesh>(
        mesh(), choose_part(), porosity_.empty() ? volumes : scalarField(porosity_ * volumes));
    if (part().is_band()) {
        Info << "libppic: a band of " << returnReduce(part().cells.size(), sumOp<label>())
             << " cells" << endl;
    } else {
        int32_t kind = PPIC_MESH_ANY;
        cells_->check(ppic_mesh_get_kind(cells_->get(), &kind), "read the mesh");
        is_3d_ = returnReduceAnd(kind == PPIC_MESH_3D);
    }
    frame_.reset(mesh());
    for (scalarField *by_cell : {&fractions_, &curvatures_, &areas_}) {
        by_cell->resize_fill(cells_->cell_count(), 0);
    }
    for (scalarField *by_face : {&fluxes_, &inflow_, &by_face_}) {
        by_face->resize_fill(cells_->face_count(), 0);
    }
    carried_.resize_nocopy(moments_ ? cells_->cell_count() : 0);
    is_measured_ = false;
    if (returnReduceAnd(angles_.empty())) {
        find_contact_angles();
    }
    set_contact_angles();
}

// True if any has changed on this rank. The plug-in leaves out isoAdvector's wisps.
bool paraboloids::read_fractions()
{
    if (!cells_) {
        build();
    }
    const scalar wisp =
        has_taken_over() ? -GREAT : controls().getOrDefault<scalar>("surfCellTol", 1e-8);
    bool has_changed = false;
    forAll (part().cells, cell) {
        const scalar given = alpha_[part().cells.members[cell]];
        const scalar fraction = given < wisp ? 0 : given > 1 - wisp ? 1 : given;
        has_changed = has_changed || fraction != fractions_[cell];
        fractions_[cell] = fraction;
    }
    return has_changed;
}

void paraboloids::step(const ppic_mesh_flow &flow, ppic_step_options options,
                       ppic_step_arrays arrays)
{
    const labelList &own = part().cells.members;
    ppic_moment_fields carried{};
    if (moments_) {
        const tensor back = frame_.turn().T();
        forAll (own, cell) {
            const scalar fraction = fractions_[cell];
            carried_[cell] = is_mixed(fraction) ? moments_->get(own[cell], fraction).turned(back)
                                                : cell_moments{};
        }
        view_moments(carried_, carried.moments);
        carried.breaking_thickness = settings_.breaking_thickness;
        options.moments = &carried;
    }
    ppic_fit_options fit{};
    fit.method = settings_.method;
    options.fit = &fit;
    options.keeps_debris = settings_.keeps_debris;
    cells_->connect(options);
    arrays.fractions = fractions_.data();
    arrays.curvatures = curvatures_.data();
    arrays.areas = areas_.data();
    ppic_step_report report{};
    cells_->check(ppic_mesh_step(cells_->get(), &flow, &options, &arrays, &report), "take a step");
    if (flow.time_step > 0) {
        print_report(report);
    }
    for (label cell = 0; moments_ && cell < own.size(); ++cell) {
        const scalar fraction = fractions_[cell];
        moments_->set(own[cell], fraction,
                      is_mixed(fraction) ? carried_[cell].turned(frame_.turn()) : cell_moments{});
    }
    is_measured_ = true;
    tensions_.clear();
}

// A step of no time.
void paraboloids::measure(const ppic_step_options &options, const ppic_step_arrays &arrays)
{
    addProfiling(timer, "libppic: measure");
    ppic_mesh_flow rest{};
    rest.face_fluxes = fluxes_.cdata();
    step(rest, options, arrays);
}

void paraboloids::refresh()
{
    read_settings();
    check_band(nullptr);
    if (returnReduceOr(read_fractions() || !is_measured_)) {
        if (!has_taken_over()) {
            find_contact_angles();
            set_contact_angles();
        }
        measure({}, {});
    }
}

bool paraboloids::find_plane(label host_cell, point &centre, vector &area) const
{
    const label cell = part().cells.places[host_cell];
    ppic_interface found;
    if (cell < 0 || areas_[cell] == 0 ||
        ppic_mesh_get_interface(cells_->get(), cell, &found) != PPIC_OK) {
        return false;
    }
    const double *n = found.plane.normal, *o = found.surface.origin;
    const vector outward(n[0], n[1], n[2]), origin(o[0], o[1], o[2]);
    centre = frame_.place(origin + (found.plane.offset - (outward & origin)) * outward);
    area = areas_[cell] * (frame_.turn() & outward);
    return true;
}

ppic_field paraboloids::view_speed()
{
    if (settings_.speed_name.empty()) {
        return {&settings_.speed, {0, 0, 0}};
    }
    auto *speeds = mesh().getObjectPtr<volScalarField>(settings_.speed_name);
    if (speeds == nullptr) {
        refuse(settings::SPEED, ' ', settings_.speed_name,
               ": no such field was in the folder of the start time, and none has been made");
    }
    if (speeds->dimensions() != dimVelocity) {
        refuse(settings::SPEED, ' ', settings_.speed_name, ": its dimensions are not a speed's");
    }
    return {speeds->data(), {1, 0, 0}};
}

void paraboloids::read_flow(const surfaceScalarField &phi)
{
    const selection &faces = part().faces;
    part().read_fluxes(phi, fluxes_);
    // A band's edge lets in the phase that lies on both sides of it.
    for (label n = 0; part().is_band() && n < faces.size(); ++n) {
        inflow_[n] = alpha_[mesh().faceOwner()[faces.members[n]]] > 0.5;
    }
    for (const fvPatchScalarField &alpha : alpha_.boundaryField()) {
        // What a swirl takes out through one side of a wedge comes back through the other.
        const bool is_wedge = isA<wedgePolyPatch>(alpha.patch().patch());
        forAll (alpha, n) {
            if (const label face = faces.places[alpha.patch().start() + n]; face >= 0) {
                fluxes_[face] = is_wedge ? 0 : fluxes_[face];
                inflow_[face] = clamp(alpha[n], zero_one());
            }
        }
    }
    cells_->share_fluxes(fluxes_);
    cells_->share_faces(inflow_);
}

scalarField paraboloids::advected() const
{
    scalarField all(alpha_.oldTime().primitiveField());
    part().write_cells(fractions_, all);
    return all;
}

void paraboloids::advect(const surfaceScalarField &phi, pass which, surfaceScalarField &volumes)
{
    if (has_contact_angles(alpha_)) {
        read_fractions();
        find_contact_angles();
        set_contact_angles();
    }
    check_band(&phi);
    read_fractions();
    addProfiling(timer, "libppic: advect");
    if (moments_ && which == pass::FIRST) {
        moments_->save();
    }
    if (moments_ && which == pass::REPEAT) {
        moments_->restore();
    }
    read_flow(phi);

    ppic_mesh_flow flow{};
    flow.face_fluxes = fluxes_.cdata();
    flow.inflow = inflow_.cdata();
    flow.time_step = mesh().time().deltaTValue();
    ppic_step_options options{};
    options.divergence = is_compressible(mesh()) ? PPIC_EXPANSION : PPIC_RESIDUAL;
    ppic_phase_change change{};
    converted_.resize_fill(settings_.changes_phase ? cells_->cell_count() : 0, 0);
    if (!converted_.empty()) {
        change.speed = view_speed();
        change.converted = {converted_.data(), {1, 0, 0}};
        options.phase_change = &change;
    }
    ppic_step_arrays arrays{};
    arrays.fluxes = by_face_.data();
    // Tension smooths the moments as they move. The solver asks for the force later.
    const tmp<volScalarField> tension = moments_ ? find_tension() : nullptr;
    if (tension) {
        give_tension(tension(), options, arrays);
    }
    step(flow, options, arrays);
    part().write_fluxes(by_face_, volumes);
}

} // namespace Foam::ppic
