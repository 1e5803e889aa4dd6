//! The words of headers in English, German, French and Spanish, and those of the common exports.

use sense::*;

use super::Sense;

pub(super) mod sense {
    macro_rules! senses {
        ($($(#[$doc:meta])* $name:ident),* $(,)?) => {
            #[expect(clippy::upper_case_acronyms, reason = "each is named as its constant is")]
            enum Place { $($name),* }
            $($(#[$doc])* pub(crate) const $name: super::Sense = 1 << Place::$name as u32;)*
        };
    }

    senses! {
        ID,
        /// One thing, whose number is its id: "Order".
        THING,
        CALL,
        /// An instant or a duration.
        TIME,
        STAMP, DATE, HOUR, INTERVAL, ARRIVAL, START, END,
        DURATION, HANDLE, TALK, HOLD, WRAP, WAIT, QUEUE,
        /// A duration that is nobody's service: a gap, or idle time.
        PAUSE,
        COUNT, FREQUENCY, OFFERED, HANDLED, ABANDONED, FORECAST,
        /// Sets a count or a time apart from the main one: "outbound", "required".
        APART,
        STAFF, MEAN, TOTAL,
        /// A maximum, a percentile or a deviation.
        STATISTIC,
        SHARE, PER, SIZE,
        /// The users of a load test, and what they achieved.
        LOAD, THROUGHPUT,
        BUCKET, LOWER, UPPER, CUMULATIVE, VALUE,
        /// Names the sort of each row, in a log that mixes several.
        EVENT,
        NUMERAL,
    }
}

pub(super) const ENTRIES: &[(Sense, &str)] = &[
    (ID, "id,uid,uuid,guid,ucid,no,nr,num,number,nummer,numero,key,code,ref,reference,index,idx,seq,port,pid,status"),
    (ID, "zip,phone,ani,dnis,src,dst,clid,extension,priority,prioritat,version,year,jahr,month,monat,week,kw,weekday"),
    (THING, "order,case,ticket,caller,customer,client,patient,agent,rep,user,job,request,contact,session,row,line"),
    (THING, "skill,split,vdn,desk,counter,server,host,type,invoice,account,auftrag,kunde,vorgang,commande,pedido"),
    (THING | CALL, "call,anruf,appel,llamada"),
    (THING | QUEUE, "queue,warteschlange,warteschleife,cola"),
    (TIME, "time,times,zeit,temps,tiempo"),
    (STAMP, "timestamp,time stamp,ts,stamp,epoch,unix,utc,at,when,datetime,time of day,uhrzeit,zeitpunkt,zeitstempel"),
    (STAMP, "horodatage"),
    (DATE, "date,datum,fecha,yymmdd,yyyymmdd"),
    (HOUR | STAMP, "heure,hora,hour of day,hour of the day"),
    (
        INTERVAL,
        "interval,intrvl,intervall,intervalle,intervalo,period,periode,periodo,slot,timeslot,half hour,zeitraum",
    ),
    (INTERVAL, "tranche,creneau,franja,tramo"),
    (ARRIVAL, "arrival,arrive,arrived,arr,initiation,initiated,enqueue,created,creation,opened,submit,submitted,entry"),
    (ARRIVAL, "check in,checkin,ankunft,eingang,erstellt,arrivee,llegada"),
    (START, "start,started,starting,begin,begins,beginning,began,beginn,anfang,debut,inicio,comienzo"),
    (
        END,
        "end,ends,ended,ending,finish,finished,stop,complete,completion,closed,close,solved,resolved,depart,departure",
    ),
    (END, "departed,disconnect,disconnected,hangup,exit,check out,checkout time,ende,abgang,fin,final,salida"),
    (END | HANDLED, "completed"),
    (
        DURATION,
        "duration,durations,dur,length,latency,elapsed,runtime,response time,time taken,took,time to,time in,rtt",
    ),
    (DURATION, "end to end,turnaround,stay,los,dauer,latenz,antwortzeit,duree,latence,duracion,latencia"),
    (
        HANDLE,
        "handle,handling,service,svc,ser,processing,bearbeitung,bedien,traitement,gestion,atencion,operacion,servicio",
    ),
    (HANDLE | TIME, "handled time"),
    (HANDLE | MEAN | TIME, "aht,dmt,tmo"),
    (
        TALK,
        "talk,talking,billsec,agent interaction,gesprach,gespraech,sprech,conversation,communication,conversacion,hablado",
    ),
    (TALK | MEAN | TIME, "att,dmc,tmc"),
    (TALK | HANDLED, "acd"),
    (HOLD, "hold,held,halte,halten,mise en attente,mise en garde,garde,retencion,en espera"),
    (
        WRAP,
        "acw,wrap,wrapup,wrap up,after call,after call work,after contact work,post call,clerical,nachbearbeitung,nbz",
    ),
    (
        WRAP,
        "work time,after work,nacharbeit,post appel,apres appel,post traitement,post llamada,postllamada,trabajo posterior",
    ),
    (
        WAIT,
        "wait,waiting,waited,delay,ring,ringing,alert,speed,time to answer,time to abandon,patience,reply,warte,klingel",
    ),
    (WAIT, "attente,espera"),
    (WAIT | MEAN | TIME, "asa,dma,tme"),
    (PAUSE | TIME, "interarrival,inter arrival,gap,gaps,time between,iat,zwischenankunftszeit"),
    (PAUSE, "idle,available,avail,aux,login,logged,online,break,think,ivr,pause"),
    (
        COUNT,
        "calls,contacts,interactions,conversations,requests,reqs,tickets,chats,emails,cases,orders,customers,patients",
    ),
    (
        COUNT,
        "visits,visitors,jobs,hits,volume,number of,no of,num of,anrufe,kontakte,volumen,anfragen,appels,nombre de",
    ),
    (COUNT, "llamadas,contactos,numero de"),
    (COUNT | FREQUENCY, "count,counts,cnt,frequency,freq,occurrences,observations,samples,anzahl,haufigkeit,nombre,nb"),
    (COUNT | FREQUENCY, "frequence,cantidad,frecuencia"),
    (
        OFFERED,
        "offered,offer,nco,incoming,inbound,presented,arrivals,attempts,angeboten,angebotene,eingehend,eingehende",
    ),
    (
        OFFERED,
        "eingegangen,eingegangene,offerts,presentes,recus,entrants,ofrecidas,ofrecidos,recibidas,recibidos,entrantes",
    ),
    (OFFERED | ARRIVAL, "received,queued,entered,enqueued"),
    (HANDLED, "handled,nch,answered,answer,ans,accepted,connected,served,taken,angenommen,angenommene,beantwortet"),
    (
        HANDLED,
        "beantwortete,bearbeitet,bearbeitete,traites,repondus,decroches,pris,servis,atendidas,atendidos,contestadas",
    ),
    (
        ABANDONED,
        "abandoned,abandon,abandons,aban,abn,abnd,lost,missed,unanswered,not answered,abgebrochen,abgebrochene",
    ),
    (
        ABANDONED,
        "aufgelegt,aufleger,verloren,verlorene,verpasst,verpasste,abandonnes,perdus,manques,abandonadas,perdidas",
    ),
    (ABANDONED, "abandonados,no atendidas"),
    (FORECAST, "forecast,forecasted,fcst,demand,expected,prognose,prevision,prevus,pronostico,previstas"),
    (
        APART,
        "outbound,outgoing,out,extn,flow,overflow,transfer,transferred,transfers,consult,voicemail,callback,callbacks",
    ),
    (
        APART,
        "short,within,threshold,errors,error,failed,required,req staff,needed,ausgehend,ausgehende,bedarf,soll,sortants",
    ),
    (APART, "requis,salientes,requeridos,necesarios"),
    (
        STAFF,
        "staff,staffed,staffing,agents,servers,operators,fte,ftes,scheduled,rostered,headcount,pos,positions,agenten",
    ),
    (STAFF, "mitarbeiter,besetzung,effectif,effectifs,conseillers,agentes,operadores"),
    (
        MEAN,
        "avg,average,ave,mean,ø,⌀,durchschnitt,durchschnittliche,durchschn,mittel,mittlere,mittelwert,moyen,moyenne,moy",
    ),
    (MEAN, "media,medio,promedio,per call,per contact,pro anruf,par appel,por llamada"),
    (TOTAL, "total,totals,tot,sum,gesamt,gesamte,summe,totale,somme,suma"),
    (
        STATISTIC,
        "max,maximum,minimum,longest,shortest,median,percentile,quantile,pctl,std,stdev,stddev,deviation,maximale",
    ),
    (STATISTIC, "p 50,p 75,p 90,p 95,p 99,p 999,maxima,maximo"),
    (
        SHARE,
        "%,percent,percentage,pct,rate,ratio,level,sl,sla,occupancy,utilization,adherence,shrinkage,score,csat,quote",
    ),
    (SHARE, "anteil,erreichbarkeit,auslastung,taux,niveau,tasa,nivel,porcentaje,cost,price,amount,revenue,age"),
    (PER, "per,pro,par,por,/"),
    (SIZE, "bytes,byte,size,kb,mb,tokens,content length,queue length,packet length,items,quantity,qty,weight"),
    (LOAD, "users,vus,concurrency,concurrent,threads,clients,connections,workers,benutzer,utilisateurs,usuarios"),
    (THROUGHPUT, "throughput,rps,tps,qps,req / s,requests / s,requests / sec,requests per second,durchsatz,debit"),
    (BUCKET, "bucket,buckets,bin,bins,edge,bound,boundary,range,klasse,classe,clase"),
    (BUCKET | UPPER, "le,upper,up to,less than,obergrenze"),
    (BUCKET | LOWER, "ge,lower,untergrenze"),
    (LOWER, "from,von,desde"),
    (UPPER, "to,bis,hasta"),
    (CUMULATIVE, "cumulative,cum,cumul,cumule,kumuliert,kumulativ,acumulado,acumulada"),
    (VALUE, "value,values,wert,valeur,valor"),
    (EVENT, "event,metric,measurement,ereignis,evenement,evento,metrica"),
];

/// Words that mean something else, or anything, only as a whole header.
pub(super) const ALONE: &[(Sense, &str)] = &[
    (HOUR | STAMP, "hour,hr,stunde"),
    (DATE, "day,tag,jour,dia"),
    (TIME, "t"),
    (ID, "#"),
    (COUNT | FREQUENCY, "n"),
    (START | LOWER, "from,von,de,desde"),
    (END | UPPER, "to,bis,until,hasta"),
];

pub(super) const ENDINGS: [&str; 7] = ["dauer", "zeit", "nummer", "datum", "anrufe", "time", "calls"];

pub(super) const WEEKDAYS: [&str; 7] = [
    "monday,mon,mo,montag,lundi,lun,lunes,lu",
    "tuesday,tue,tues,tu,dienstag,di,mardi,mar,martes,ma",
    "wednesday,wed,we,mittwoch,mi,mercredi,mer,me,miercoles,mie",
    "thursday,thu,thur,thurs,th,donnerstag,do,jeudi,jeu,je,jueves,jue,ju",
    "friday,fri,fr,freitag,vendredi,ven,ve,viernes,vie,vi",
    "saturday,sat,sa,samstag,samedi,sam,sabado,sab",
    "sunday,sun,su,sonntag,so,dimanche,dim,domingo,dom",
];
