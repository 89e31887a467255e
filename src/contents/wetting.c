#include "contents/wetting.h"

#include "clip/sheet_shares.h"

#include <string.h>

void ppic_open_wetting(const contents *held, const cell_frame *frame, wetting *job)
{
    ppic_place_contents(held, &SAME_PLACE, &frame->bounds, &job->placed);
    job->below[UPPER].triangles.count = job->below[LOWER].triangles.count = 0;
}

static void serve(wetting *job, int sheet)
{
    flux_surface *triangles = &job->below[sheet].triangles;
    double shares[MOST_TRIANGLES + TRIANGLE_PADDING];
    SELECT_KERNEL(ppic_find_shares_below)
    (triangles, &job->placed.frame, job->placed.heights[sheet], shares);
    for (int n = 0; n < triangles->count; ++n) {
        *job->below[sheet].sums[n] += job->below[sheet].weights[n] * shares[n];
    }
    triangles->count = 0;
}

static void add_below(wetting *job, int sheet, double corners[3][3], double weight, double *sum)
{
    flux_surface *triangles = &job->below[sheet].triangles;
    for (int n = 0; n < 9; ++n) {
        triangles->corners[n / 3][n % 3][triangles->count] = corners[n / 3][n % 3];
    }
    job->below[sheet].weights[triangles->count] = weight;
    job->below[sheet].sums[triangles->count] = sum;
    if (++triangles->count == MOST_TRIANGLES) {
        serve(job, sheet);
    }
}

/* Of a triangle that no plane cuts. */
static void add_piece(wetting *job, bool is_ahead, double corners[3][3], double weight, double *sum)
{
    contents_form form = job->placed.form;
    if (form == BACK_TO_BACK) {
        form = is_ahead ? BELOW_UPPER : ABOVE_LOWER;
    }
    if (form == ALL_OF_BOX || form == ABOVE_LOWER) {
        *sum += weight;
    }
    if (form == BELOW_UPPER || form == BETWEEN_SHEETS) {
        add_below(job, UPPER, corners, weight, sum);
    }
    if (form == ABOVE_LOWER || form == BETWEEN_SHEETS) {
        add_below(job, LOWER, corners, -weight, sum);
    }
}

/* The plane leaves a tip at one corner, and two triangles beyond it. */
static void split_triangle(double corners[3][3], const double heights[3], int tip,
                           double pieces[3][3][3], double shares[3])
{
    const int next = (tip + 1) % 3, last = (tip + 2) % 3;
    const double s = heights[tip] / (heights[tip] - heights[next]);
    const double t = heights[tip] / (heights[tip] - heights[last]);
    for (int i = 0; i < 3; ++i) {
        pieces[0][0][i] = corners[tip][i];
        pieces[0][1][i] = pieces[1][0][i] = pieces[2][0][i] =
            corners[tip][i] + s * (corners[next][i] - corners[tip][i]);
        pieces[0][2][i] = pieces[2][2][i] =
            corners[tip][i] + t * (corners[last][i] - corners[tip][i]);
        pieces[1][1][i] = corners[next][i];
        pieces[1][2][i] = pieces[2][1][i] = corners[last][i];
    }
    shares[0] = s * t;
    shares[1] = 1.0 - s;
    shares[2] = s * (1.0 - t);
}

static void add_pieces(wetting *job, int planes_done, bool is_ahead, double corners[3][3],
                       double weight, double *sum)
{
    if (is_ahead && job->placed.form == BETWEEN_SHEETS) {
        return;
    }
    if (planes_done == MOST_EDGES || planes_done == job->placed.plane_count) {
        add_piece(job, is_ahead, corners, weight, sum);
        return;
    }
    const cutting_plane *plane = &job->placed.planes[planes_done];
    double heights[3], pieces[3][3][3], shares[3];
    bool are_ahead[3];
    for (int k = 0; k < 3; ++k) {
        double arm[3];
        subtract(corners[k], plane->hub, arm);
        heights[k] = dot(plane->normal, arm);
        are_ahead[k] = heights[k] > 0.0;
    }
    if (are_ahead[0] == are_ahead[1] && are_ahead[1] == are_ahead[2]) {
        add_pieces(job, planes_done + 1, are_ahead[0], corners, weight, sum);
        return;
    }
    const int tip = are_ahead[0] == are_ahead[1] ? 2 : are_ahead[0] == are_ahead[2];
    split_triangle(corners, heights, tip, pieces, shares);
    for (int n = 0; n < 3; ++n) {
        add_pieces(job, planes_done + 1, are_ahead[tip] == (n == 0), pieces[n], shares[n] * weight,
                   sum);
    }
}

void ppic_wet_triangle(wetting *job, double corners[3][3], double weight, double *sum)
{
    add_pieces(job, 0, false, corners, weight, sum);
}

void ppic_close_wetting(wetting *job)
{
    serve(job, UPPER);
    serve(job, LOWER);
}
