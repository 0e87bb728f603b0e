package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"net/http"
	"net/url"
	"strconv"
	"time"
)

// growHuge fills one packed tenant with far more patrons than could be objects.
func (b *bench) growHuge(ctx context.Context) error {
	return b.onSitePacking(ctx, packAll, func(s *site) error {
		return s.withLibrary(ctx, func(l *library) error {
			log.Printf("growing to %d packed patrons", b.huge)
			if err := l.furnish(ctx); err != nil {
				return err
			}
			rate, err := l.enrol(ctx, b.huge)
			if err != nil {
				return err
			}
			note("Creating %d packed patrons: %.0f/s", b.huge, rate)
			if err := errors.Join(l.reportCost(ctx, "then"), l.reportDeletes(ctx), l.reportPaging(ctx), l.reportReads(ctx), l.reportCost(ctx, "after these reads")); err != nil {
				return err
			}
			if err := l.stopOperator(); err != nil {
				return err
			}
			start := time.Now()
			if err := l.startOperator(ctx); err != nil {
				return err
			}
			note("Restart to ready: %.1f s", time.Since(start).Seconds())
			return l.reportCost(ctx, "after a restart")
		})
	})
}

// reportDeletes spreads them over all packs, so that each rewrites a full one. It spares the patrons that are read.
func (l *library) reportDeletes(ctx context.Context) error {
	log.Print("deleting")
	const every = 33
	start, deleted := time.Now(), 0
	for i := 1; i < l.enrolled && deleted < l.enrolled*3/100; i += every {
		if i%max(l.enrolled/patronsRead, 2) == 0 {
			continue
		}
		reply, err := l.api().Call(ctx, http.MethodDelete, "/perms/users/"+patron(i).ID, nil)
		if err := cmp.Or(err, reply.Expect(http.StatusNoContent)); err != nil {
			return err
		}
		deleted++
	}
	note("Deleting %d of them one by one: %.0f/s", deleted, float64(deleted)/time.Since(start).Seconds())
	return l.reportCost(ctx, "then")
}

// reportPaging reads all users in both ways that clients do, and compares the halves.
func (l *library) reportPaging(ctx context.Context) error {
	log.Print("paging")
	table(fmt.Sprintf("Paging through all users, %d at a time", l.batch), "By", "Users", "First half", "Second half")
	for _, by := range []string{"offset", "id"} {
		var pages []time.Duration
		seen := 0
		for params := "query=" + url.QueryEscape("cql.allRecords=1 sortBy id"); ; {
			start := time.Now()
			reply, err := l.api().Call(ctx, http.MethodGet, fmt.Sprintf("/perms/users?limit=%d&%s", l.batch, params), nil)
			pages = append(pages, time.Since(start))
			var page struct {
				Users []user `json:"permissionUsers"`
			}
			if err := cmp.Or(err, reply.Expect(http.StatusOK), json.Unmarshal(reply.Body, &page)); err != nil {
				return err
			} else if len(page.Users) == 0 {
				break
			}
			if seen += len(page.Users); by == "id" {
				params = "query=" + url.QueryEscape("id>"+page.Users[len(page.Users)-1].ID+" sortBy id")
			} else {
				params = fmt.Sprint("offset=", seen)
			}
		}
		var halves [2]time.Duration
		for i, took := range pages {
			halves[2*i/len(pages)] += took
		}
		row(by, strconv.Itoa(seen), fmt.Sprintf("%.2f s", halves[0].Seconds()), fmt.Sprintf("%.2f s", halves[1].Seconds()))
	}
	return nil
}
