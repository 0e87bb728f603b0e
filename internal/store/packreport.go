package store

import (
	"errors"
	"fmt"

	corev1 "k8s.io/api/core/v1"

	"github.com/folioperms/folio-perms/api/v1alpha1"
	"github.com/folioperms/folio-perms/internal/graph"
	"github.com/folioperms/folio-perms/internal/manifest"
	"github.com/folioperms/folio-perms/internal/metrics"
	"github.com/folioperms/folio-perms/internal/pack"
	"github.com/folioperms/folio-perms/internal/tenant"
	"github.com/folioperms/folio-perms/internal/usertext"
)

// Packs describes a tenant's packs.
func (s *Store) Packs(id tenant.ID) metrics.Packs {
	state := s.ensureState(id)
	state.mu.RLock()
	defer state.mu.RUnlock()
	packs := metrics.Packs{Records: map[graph.Kind]int{}, Moving: len(state.restless)}
	for _, kind := range pack.Kinds {
		objects, names := state.shelves[kind].Size()
		packs.Objects, packs.Records[kind] = packs.Objects+objects, names
		packs.Damaged += len(state.shelves[kind].Damaged())
	}
	return packs
}

// PackedRecords counts those of all tenants, also while they are being loaded.
func (s *Store) PackedRecords() (records int) {
	for id := range s.states() {
		for _, ofKind := range s.Packs(id).Records {
			records += ofKind
		}
	}
	return records
}

// Concern is something about a tenant's packing that its operator should know.
type Concern struct {
	// About is a pack, or the tenant's namespace if it is empty.
	About string
	graph.Event
}

// Concerns returns what is wrong with a tenant's packing now.
func (s *Store) Concerns(id tenant.ID) (concerns []Concern) {
	warn := func(about, reason, message string) {
		concerns = append(concerns, Concern{about, graph.Event{Warning: true, Reason: reason, Message: message}})
	}
	state := s.ensureState(id)
	state.mu.RLock()
	defer state.mu.RUnlock()
	packed := 0
	for _, kind := range pack.Kinds {
		_, names := state.shelves[kind].Size()
		packed += names
		for _, name := range state.shelves[kind].Damaged() {
			warn(name, "PackDamaged", "The pack is damaged: "+state.shelves[kind].Damage(name))
		}
	}
	switch old := s.Peers.MissingPacks(s.Prefix.Namespace(id)); {
	case state.settingErr != nil:
		warn("", "PackingHeld", "Nothing is packed or unpacked: "+state.settingErr.Error())
	case old != "" && packed > 0:
		warn("", "PacksUnread", fmt.Sprintf("The replica %s does not read packs, and answers without the packed records: stop it, or unpack", old))
	case state.setting == pack.Setting{}:
	case old != "":
		warn("", "PackingHeld", fmt.Sprintf("Nothing is packed while the replica %s, which does not read packs, is about", old))
	case !s.ReadsPacks:
		warn("", "PackingHeld", "Nothing is packed, since the cluster lacked the CRD of PermissionPack when this replica started")
	}
	return concerns
}

// Raise logs a concern, and makes it an event in the tenant's namespace.
func (s *Store) Raise(id tenant.ID, concern Concern) {
	namespace := s.Prefix.Namespace(id)
	s.Log.Error(errors.New(concern.Message), "packing needs attention", "tenant", string(id), "reason", concern.Reason, "pack", concern.About)
	regarding := &corev1.ObjectReference{APIVersion: corev1.SchemeGroupVersion.String(), Kind: string(kindNamespace), Namespace: namespace, Name: namespace}
	if concern.About != "" {
		regarding.APIVersion, regarding.Kind, regarding.Name = v1alpha1.GroupVersion.String(), string(manifest.KindPack), concern.About
	}
	// The version keeps the recorder from folding events that say different things.
	regarding.ResourceVersion = pack.Line(concern.Message).Digest()
	s.emit(regarding, concern.Event)
}

// packDeleted reports a pack that went with records in it, which is never the operator's doing.
func (s *Store) packDeleted(last *v1alpha1.PermissionPack) {
	id, ok := s.Prefix.Tenant(last.Namespace)
	namespace := s.feed(kindNamespace, "").get("", last.Namespace)
	if len(last.Spec.Entries) == 0 || !ok || !s.serves(id) || namespace == nil || namespace.GetDeletionTimestamp() != nil {
		return
	}
	metrics.PacksLost.WithLabelValues(string(id)).Inc()
	s.Log.Info("the entries of a deleted pack", "tenant", string(id), "reason", "PackDeleted", "pack", last.Name, "entries", last.Spec.Entries)
	s.Raise(id, Concern{last.Name, graph.Event{Warning: true, Reason: "PackDeleted", Message: fmt.Sprintf(
		"The pack was deleted with %s in it. The log of each replica has them", usertext.Count(len(last.Spec.Entries), "record"))}})
}

// Advise says that packing exists if there are too many objects of a kind, to the tenant that would gain most. It reports whether it did.
func (s *Store) Advise(kind graph.Kind) bool {
	var largest tenant.ID
	var total, most int
	for _, state := range s.states() {
		state.mu.RLock()
		if _, packed := state.shelves[kind].Size(); !state.setting.Packs(kind) {
			objects := state.graph.Count(kind) - packed
			if total += objects; objects > most {
				largest, most = state.id, objects
			}
		}
		state.mu.RUnlock()
	}
	advice := pack.Advice(kind, total)
	if advice != "" {
		s.Raise(largest, Concern{Event: graph.Event{Warning: true, Reason: "ManyObjects", Message: advice}})
	}
	return advice != ""
}
