# Builds libppic, and with Allwmake its adapter, for conda-forge's OpenFOAM at $(OPENFOAM), into $(OUT).
#   make -C examples/openfoam OPENFOAM=/path/to/the/conda/environment
ROOT := $(abspath ../..)
OPENFOAM ?= $(CONDA_PREFIX)
OUT ?= $(ROOT)/build/openfoam
PPIC ?= $(OUT)/library/src/libppic.a

ifeq ($(wildcard $(OPENFOAM)/include/OpenFOAM-2412),)
$(error Set OPENFOAM to a conda environment that holds openfoam=2412, or use Allwmake)
endif

all: $(PPIC) $(OUT)/environment
	+. $(abspath $(OUT))/environment && GXX='$(CXX)' PPIC=$(abspath $(PPIC)) PPIC_CXXFLAGS='$(CXXFLAGS)' \
	    PPIC_BUILD=$(abspath $(OUT))/objects FOAM_USER_LIBBIN=$(abspath $(OUT)) \
	    FOAM_USER_APPBIN=$(abspath $(OUT)) MAKEFLAGS= ./Allwmake -s

$(OUT)/library/src/libppic.a: FORCE
	cmake -S $(ROOT) -B $(OUT)/library -DPPIC_BUILD_TESTS=OFF -DPPIC_BUILD_EXAMPLES=OFF $(CMAKE_FLAGS)
	+cmake --build $(OUT)/library

$(OUT)/environment: environment.in FORCE
	mkdir -p $(OUT)
	sed 's|@OPENFOAM@|$(abspath $(OPENFOAM))|; s|@OUT@|$(abspath $(OUT))|' $< >$@

.PHONY: all FORCE
