package controller

import (
	"testing"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

// suite is what synctest needs, and ginkgo does not pass on.
var suite *testing.T

func TestSuite(t *testing.T) {
	suite = t
	RegisterFailHandler(Fail)
	RunSpecs(t, "controller")
}
