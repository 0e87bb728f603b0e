package okapi

import _ "embed"

// OwnDescriptor is this service's. Okapi takes it for an upgrade of the Java module only because its id is
// mod-permissions with a higher version. Okapi never accepts a changed descriptor under an id it knows,
// so a change after a release needs the next "operator.N", here and in the chart's values.
//
//go:embed descriptor.json
var OwnDescriptor []byte
