/* Contents whose surfaces have moved along their normals. */
#ifndef PPIC_CONTENTS_OFFSET_H
#define PPIC_CONTENTS_OFFSET_H

#include "contents/patches.h"

/* The liquid grows by `distance`, in the host's lengths. False if none of the contents is left. */
bool ppic_offset_contents(const contents *held, const cell_frame *frame,
                          const cell_patches *patches, double distance, contents *moved);

#endif
