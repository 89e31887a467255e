! A stand-in for the objects of IRL that the adapter fills. Here their parts are open to the tests.
module irl_fortran_interface
    use, intrinsic :: iso_c_binding, only: c_int8_t, wp => c_double
    implicit none

    type :: PlanarSep_type
        integer :: count = 0
        real(wp) :: planes(4, 2) = 0, flip = 1
    end type

    type :: Poly_type
        integer :: count = 0
        real(wp) :: corners(3, 6) = 0
    end type

    type :: ByteBuffer_type
        integer(c_int8_t), pointer :: bytes(:) => null()
    end type

    type :: SepVM_type
        real(wp), pointer :: moments(:) => null() ! Four of the liquid, and four of the gas.
    end type

    type :: TagAccVM_SepVM_type
        integer, allocatable :: tags(:)
        real(wp), allocatable :: moments(:, :)
    end type

    interface new
        procedure new_separator, new_buffer
    end interface

contains

    subroutine new_separator(separator)
        type(PlanarSep_type), intent(out) :: separator
    end subroutine

    subroutine new_buffer(buffer)
        type(ByteBuffer_type), intent(out) :: buffer
    end subroutine

    subroutine copy(separator, original)
        type(PlanarSep_type), intent(out) :: separator
        type(PlanarSep_type), intent(in) :: original

        separator = original
    end subroutine

    subroutine setNumberOfPlanes(separator, count)
        type(PlanarSep_type), intent(inout) :: separator
        integer, intent(in) :: count

        separator%count = count
    end subroutine

    integer function getNumberOfPlanes(separator)
        type(PlanarSep_type), intent(in) :: separator

        getNumberOfPlanes = separator%count
    end function

    subroutine setPlane(separator, index, normal, offset)
        type(PlanarSep_type), intent(inout) :: separator
        integer, intent(in) :: index
        real(wp), intent(in) :: normal(3), offset

        separator%planes(:, index + 1) = [normal, offset]
    end subroutine

    function getPlane(separator, index)
        type(PlanarSep_type), intent(in) :: separator
        integer, intent(in) :: index
        real(wp) :: getPlane(4)

        getPlane = separator%planes(:, index + 1)
    end function

    logical function isFlipped(separator)
        type(PlanarSep_type), intent(in) :: separator

        isFlipped = separator%flip < 0
    end function

    subroutine serializeAndPack(separator, buffer)
        type(PlanarSep_type), intent(in) :: separator
        type(ByteBuffer_type), intent(inout) :: buffer

        allocate (buffer%bytes, source=transfer(separator, [0_c_int8_t]))
    end subroutine

    subroutine unpackAndStore(separator, buffer)
        type(PlanarSep_type), intent(out) :: separator
        type(ByteBuffer_type), intent(inout) :: buffer

        separator = transfer(buffer%bytes, separator)
        deallocate (buffer%bytes)
    end subroutine

    subroutine resetBufferPointer(buffer)
        type(ByteBuffer_type), intent(inout) :: buffer
    end subroutine

    function dataPtr(buffer)
        type(ByteBuffer_type), intent(in) :: buffer
        integer(c_int8_t), pointer :: dataPtr(:)

        dataPtr => buffer%bytes
    end function

    subroutine zeroPolygon(polygon)
        type(Poly_type), intent(out) :: polygon
    end subroutine

    integer function getNumberOfVertices(polygon)
        type(Poly_type), intent(in) :: polygon

        getNumberOfVertices = polygon%count
    end function

    subroutine construct(entry, moments)
        type(SepVM_type), intent(inout) :: entry
        real(wp), intent(in) :: moments(8)

        if (.not. associated(entry%moments)) allocate (entry%moments(8))
        entry%moments = moments
    end subroutine

    subroutine clear(list)
        type(TagAccVM_SepVM_type), intent(out) :: list

        allocate (list%tags(0), list%moments(8, 0))
    end subroutine

    ! Adds the tag, which must be new.
    subroutine getSepVMAtTag(list, tag, entry)
        type(TagAccVM_SepVM_type), intent(inout), target :: list
        integer, intent(in) :: tag
        type(SepVM_type), intent(inout) :: entry

        if (any(list%tags == tag)) error stop 'a tag is set twice'
        list%tags = [list%tags, tag]
        list%moments = reshape(list%moments, [8, size(list%tags)], pad=[0.0_wp])
        entry%moments => list%moments(:, size(list%tags))
    end subroutine
end module
