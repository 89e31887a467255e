// Fetches numbers about cells or faces from the ranks that hold them, this rank among them.
#ifndef PPIC_FOAM_REMOTE_ITEMS_HPP
#define PPIC_FOAM_REMOTE_ITEMS_HPP

#include "globalIndex.H"

namespace Foam::ppic
{

using message = DynamicList<scalar>;

class remote_items
{
  public:
    remote_items() = default;

    // All ranks call this together. `wanted` holds global numbers.
    remote_items(const globalIndex &numbering, const labelUList &wanted)
        : slots_(UPstream::nProcs())
    {
        List<DynamicList<label>> asked(UPstream::nProcs());
        forAll (wanted, slot) {
            const label rank = numbering.whichProcID(wanted[slot]);
            asked[rank].push_back(numbering.toLocal(rank, wanted[slot]));
            slots_[rank].push_back(slot);
        }
        Pstream::exchange<DynamicList<label>, label>(asked, offered_);
    }

    // Holders call pack(item, message). Askers call unpack(slot, cursor), which moves the cursor.
    template <class Pack, class Unpack> void fetch(Pack pack, Unpack unpack) const
    {
        List<message> sent(UPstream::nProcs()), received;
        forAll (offered_, rank) {
            for (const label item : offered_[rank]) {
                pack(item, sent[rank]);
            }
        }
        Pstream::exchange<message, scalar>(sent, received);
        forAll (slots_, rank) {
            const scalar *cursor = received[rank].cdata();
            for (const label slot : slots_[rank]) {
                unpack(slot, cursor);
            }
        }
    }

    // Copies `width` numbers of each item to those of first + slot. Unless `wanted` is null, it
    // marks the items and slots that take part. Both ends know the sizes, so only neighbours talk.
    void copy(scalar *values, label first, label width = 1, const uint8_t *wanted = nullptr) const
    {
        const auto is_wanted = [&](label n) { return wanted == nullptr || wanted[n] != 0; };
        List<message> sent(UPstream::nProcs()), received;
        labelList sizes(UPstream::nProcs(), Zero);
        forAll (offered_, rank) {
            for (const label item : offered_[rank]) {
                if (is_wanted(item)) {
                    sent[rank].push_back(UList<scalar>(values + ptrdiff_t(item) * width, width));
                }
            }
            for (const label slot : slots_[rank]) {
                sizes[rank] += is_wanted(first + slot) ? width : 0;
            }
        }
        Pstream::exchange<message, scalar>(sent, sizes, received);
        forAll (slots_, rank) {
            const scalar *in = received[rank].cdata();
            for (const label slot : slots_[rank]) {
                if (is_wanted(first + slot)) {
                    std::copy_n(in, width, values + ptrdiff_t(first + slot) * width);
                    in += width;
                }
            }
        }
    }

  private:
    List<DynamicList<label>> slots_, offered_; // For each rank.
};

} // namespace Foam::ppic

#endif
