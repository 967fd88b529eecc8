package exact

import (
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
)

func TestEveryPlaceOfTheWidestLayerFitsASlot(t *testing.T) {
	widest := layer{width: widthFor(1<<50, 10)}
	Equal(t, "its room", widest.room(), placeMask)
}
